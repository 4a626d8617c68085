"""The records behind a system's uncertain inputs: wind, and electricity demand that has a forecast."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from scenarios.generator import GeneratorSettings, draw_jointly
from scenarios.record import Record, View
from scenarios.scenario_set import ScenarioSet
from scheduler.results import Array
from scheduler.system.system import Key
from simulator.clock import Clock
from simulator.config import MAIN_RECORD, Config, record_settings, records_in_use
from simulator.gaps import Patched

DEMAND_HEADROOM = 2.0  # demand, unlike wind, may pass the largest value on record


class Sources:
    """Per-unit arrays have a row for each record on their second-last axis, and the steps on their last."""

    def __init__(self, config: Config, records: Mapping[str, Record], clock: Clock) -> None:
        self._clock, self.records = clock, {name: records[name] for name in records_in_use(config)}
        names = list(self.records)
        self._followers: dict[Key, tuple[int, float]] = {
            (farm.name, "available_mw"): (names.index(farm.record or MAIN_RECORD), farm.capacity_mw)
            for farm in config.system.wind_farms
        }
        for demand in config.system.demands:
            if name := demand.demand_mw.record:
                ceiling_mw = config.records[name].capacity_mw or DEMAND_HEADROOM * np.max(records[name].capacity_mw)
                self.records[name] = replace(records[name], capacity_mw=float(ceiling_mw))
                self._followers[demand.name, "demand_mw"] = names.index(name), ceiling_mw * demand.demand_mw.scale
        self.keys = tuple(self._followers)
        self.surplus_mw = np.zeros(len(names))
        """The electricity that one unit of each record adds to the system."""
        for (_, quantity), (row, size_mw) in self._followers.items():
            self.surplus_mw[row] += -size_mw if quantity == "demand_mw" else size_mw
        self.patched = {
            name: Patched(record, record_settings(config, name).fill_hours) for name, record in self.records.items()
        }

    def in_mw(self, per_unit: Array) -> dict[Key, Array]:
        return {key: size_mw * per_unit[..., row, :] for key, (row, size_mw) in self._followers.items()}

    def day(self, date: dt.date) -> tuple[Array, Array]:
        """Forecast and measurement, per unit."""
        span = (*self._clock.span(date), self._clock.step_minutes)
        forecast, actual = np.stack([each.record.per_unit(*span) for each in self.patched.values()], axis=1)
        return forecast, actual

    def views(self, date: dt.date) -> dict[str, View]:
        """The records as they stood when `date` was scheduled."""
        views, span = {}, self._clock.span(date)
        for name, each in self.patched.items():
            view = each.original.view(self._clock.gate_closure(date), *span)
            forecast = view.forecast.copy()
            forecast[view.day] = each.record.per_unit(*span, view.step_minutes)[0]
            views[name] = replace(view, forecast=forecast)
        return views

    def draw(self, date: dt.date, settings: GeneratorSettings, seed: int) -> ScenarioSet:
        return draw_jointly(list(self.views(date).values()), settings, np.random.default_rng([seed, date.toordinal()]))

    def gap(self, date: dt.date, measured: bool = True) -> str | None:
        span = self._clock.span(date)
        return next(filter(None, (each.gap(*span, measured) for each in self.patched.values())), None)
