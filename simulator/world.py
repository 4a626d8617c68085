"""What every policy faces alike: the days, their inputs and the scenarios drawn for them."""

import datetime as dt
from dataclasses import replace
from functools import lru_cache, partial
from zoneinfo import ZoneInfo

import numpy as np

from scenarios import Record, ScenarioSet, TooLittleHistory, View, draw_scenarios, require_history
from scheduler.planner import Planner
from scheduler.results import Array, State, Table
from scheduler.system.system import Key
from simulator.clock import ONE_DAY, Clock
from simulator.config import Config
from simulator.errors import InputError
from simulator.gaps import Patched, describe, spans
from simulator.policies.morning import Morning
from simulator.profiles import Profiles

SYNTHETIC_DAYS = 56
TYPICAL_WIND = 1 / 3


def clock_of(config: Config) -> Clock:
    return Clock(ZoneInfo(config.timezone), config.step_minutes, config.gate_closure_hour)


def check_profiles(config: Config) -> None:
    """Read the config's demand and price files, and refuse bad ones."""
    Profiles(config.system, clock_of(config))


class World:
    def __init__(self, config: Config, record: Record) -> None:
        self.config, self.record, self.clock = config, record, clock_of(config)
        self._profiles = Profiles(config.system, self.clock)
        self.input_hashes = {"wind": record.digest(), **self._profiles.digests()}
        # The policies advance together, so two days are enough for them to share the work.
        self.scenarios = lru_cache(maxsize=4)(self._draw)
        self._day = lru_cache(maxsize=3)(self._read_day)
        self._patched = Patched(record, config.wind.fill_hours)
        self.days, skipped = self._without_gaps(span := self._choose_days())
        counts = self._patched.counts(self.days, self.clock)
        self.quality = {**counts, "skipped_days": [date.isoformat() for date in skipped]}
        self.notes = (*record.notes, *self._profiles.notes, *describe(counts, skipped))
        if left_out := sorted(set(span) - {*self.days, *skipped}):
            self.notes += (f"Left out at the ends of the record, for missing values: {spans(left_out)}",)

    def forecast(self, date: dt.date) -> Table:
        """The day's inputs as they are known beforehand."""
        return self._day(date)[0]

    def measured(self, date: dt.date) -> Table:
        """The day's inputs as they turned out."""
        return self._day(date)[1]

    def typical(self) -> Table:
        """A day to warm the solver on. It holds no measurement."""
        forecast = self.forecast(self.days[0])
        return self._table(self.days[0], {**forecast, **self.farms(np.full(len(forecast.matrix), TYPICAL_WIND))})

    def farms(self, wind: Array) -> dict[Key, Array]:
        """Each farm's available power under a per-unit wind."""
        return {(farm.name, "available_mw"): farm.capacity_mw * wind for farm in self.config.system.wind_farms}

    def view(self, date: dt.date) -> View:
        """The record as it stood when `date` was scheduled."""
        moments = (self.clock.gate_closure(date), *self.clock.span(date))
        view = self.record.view(*moments)
        forecast = view.forecast.copy()
        forecast[view.day] = self._patched.record.per_unit(*moments[1:], view.step_minutes)[0]
        return replace(view, forecast=forecast)

    def morning(self, date: dt.date, opening: State, planner: Planner, generator: str | None = None) -> Morning:
        draws = partial(self.scenarios, date, generator or self.config.scenarios.generator)
        return Morning(date, opening, self.forecast(date), partial(self.view, date), draws, self.farms, planner)

    def gap(self, date: dt.date) -> str | None:
        """Why the day cannot be run, if it cannot."""
        return self._patched.gap(*self.clock.span(date)) or self._profiles.gap(date)

    def _draw(self, date: dt.date, generator: str | None = None) -> ScenarioSet:
        rng = np.random.default_rng([self.config.seed, date.toordinal()])
        settings = self.config.scenarios.model_copy(update={"generator": generator} if generator else {})
        return draw_scenarios(self.view(date), settings, rng)

    def _read_day(self, date: dt.date) -> tuple[Table, Table]:
        profiles = self._profiles.of_day(date)
        forecast, actual = self._patched.record.per_unit(*self.clock.span(date), self.clock.step_minutes)
        return self._table(date, profiles | self.farms(forecast)), self._table(date, profiles | self.farms(actual))

    def _table(self, date: dt.date, series: dict[Key, Array]) -> Table:
        return Table.of(series) if series else Table([], np.zeros((len(self.clock.times(date)), 0)))

    def _choose_days(self) -> list[dt.date]:
        config, record, clock = self.config, self.record, self.clock
        first_whole = clock.date_of(record.start - dt.timedelta(seconds=1)) + ONE_DAY
        last_whole = clock.date_of(record.end) - ONE_DAY
        covers = f"{record.source} covers {first_whole} to {last_whole}"
        for name, date in (("start", config.start), ("end", config.end)):
            if date and not first_whole <= date <= last_whole:
                raise InputError(f"the {name}, {date}, is outside the record: {covers}; choose a date in that span")
        earliest = self._first_with_history(first_whole)
        if earliest > last_whole:
            raise InputError(f"{covers}, which leaves no day after the history; lower scenarios.min_history_days")
        start = config.start or earliest
        if (too_early := min(start, config.end or start)) < earliest:
            raise InputError(
                f"{record.source}: too little history before {too_early}, as scenarios need "
                f"{config.scenarios.min_history_days} days of it; the first date that works is {earliest}"
            )
        end = config.end or (
            min(last_whole, start + (SYNTHETIC_DAYS - 1) * ONE_DAY) if record.synthetic else last_whole
        )
        return [start + offset * ONE_DAY for offset in range((end - start).days + 1)]

    def _without_gaps(self, span: list[dt.date]) -> tuple[list[dt.date], list[dt.date]]:
        """The days to run, and those to skip. A gap at an end that the user left open only moves that end."""
        gaps = {date: gap for date in span if (gap := self.gap(date))}
        if not (days := [date for date in span if date not in gaps]):
            raise InputError(f"{gaps[span[0]]}, and no day from {span[0]} to {span[-1]} is whole; choose other dates")
        skipped = [date for date in gaps if (self.config.start or days[0]) <= date <= (self.config.end or days[-1])]
        if skipped and not self.config.wind.skip_gaps:
            raise InputError(
                f"{gaps[skipped[0]]}. Days with such gaps: {spans(skipped)}. Add --skip-gaps to leave them out for "
                "every policy, or choose other dates"
            )
        return days, skipped

    def _first_with_history(self, date: dt.date) -> dt.date:
        if not any(self.config.draws_scenarios(name) for name in self.config.policies):
            return date
        while True:
            try:
                require_history(self.record, self.clock.gate_closure(date), self.config.scenarios)
            except TooLittleHistory as error:
                if error.enough_at is None:
                    raise
                date = max(date + ONE_DAY, self.clock.date_of(error.enough_at))
            else:
                return date
