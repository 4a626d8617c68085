"""What the studies share: a config, its records, and a high-wind and a low-wind day."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np

from scenarios.records.record import Record
from scheduler.planning.planner import Planner
from scheduler.schema.base import Key
from scheduler.schema.errors import failing_at
from scheduler.schema.results import Array, Scenarios, Schedule
from scheduler.system.model import opening_state
from scheduler.system.system import System
from simulator.analysis.scoring import choose_policy
from simulator.config.study import Config
from simulator.errors import InputError
from simulator.policies.morning import morning_of
from simulator.studies.findings import SheetRow
from simulator.studies.variants import with_free_stock
from simulator.world.world import World

COUNTS = (5, 10, 20, 30)
DAY_QUANTILES = {"high": 0.9, "low": 0.1}
POLICY = "stochastic"


class StudyDay:
    """One day by itself. It opens as the config says and, as in the paper, may leave the stores empty."""

    def __init__(self, level: str, date: dt.date, config: Config, records: Mapping[str, Record]) -> None:
        system = with_free_stock(config.system)
        self.level = level
        self.date = date
        self.system = system
        self.world = World(config.model_copy(update={"system": system, "start": date, "end": date}), records)
        self.planner = Planner(system, config.step_minutes, config.solver)
        self.morning = morning_of(self.world, date, opening_state(system), self.planner)
        self.title = f"{level.capitalize()} wind, {date}"
        self.cells: SheetRow = {"day": level, "date": date.isoformat()}

    def measured(self) -> Scenarios:
        inputs = self.world.measured(self.date)
        return certain({key: inputs[key] for key in self.world.uncertain.keys})

    def assess(self, schedule: Schedule, scenarios: Scenarios) -> Array:
        return self.planner.assess(schedule, self.morning.forecast, self.morning.opening, scenarios)


class Bench:
    """The config's first stochastic policy gives the generator, the reduction and the usual number of scenarios."""

    def __init__(
        self,
        config: Config,
        records: Mapping[str, Record],
        *,
        high: dt.date | None = None,
        low: dt.date | None = None,
        counts: Sequence[int] = (),
        backtest: bool = False,
        progress: Callable[[str], None] = lambda _: None,
    ) -> None:
        if not config.system.wind_farms:
            raise InputError(f"{config.name} has no wind farm, and the studies are about wind; add one to its system")
        self.policy = choose_policy(config, None, {"risk_weight": 0.0})
        drawing = config.scenarios.model_copy(update={"generator": self.policy.generator})
        if max(counts, default=0) > drawing.draws:
            raise InputError(
                f"--counts asks for {max(counts)} scenarios, but {drawing.draws} are drawn; "
                f"ask for fewer, or add --set scenarios.draws={max(counts)}"
            )
        self.counts = sorted({min(count, drawing.draws) for count in counts or COUNTS})
        # Single days are simply picked among the whole ones.
        wind = config.wind if backtest else config.wind.model_copy(update={"skip_gaps": True})
        self.config = config.model_copy(update={"policies": {POLICY: self.policy}, "scenarios": drawing, "wind": wind})
        self.records = records
        self.backtest = backtest
        self.progress = progress
        self.currency = config.currency
        self.money = config.currency or "money"
        self.world = World(self.config, records)
        by_wind = sorted(self.world.days, key=lambda date: config.system.wind_mw(self.world.forecast(date)).mean())
        self.dates = {
            level: given or by_wind[round(DAY_QUANTILES[level] * (len(by_wind) - 1))]
            for level, given in (("high", high), ("low", low))
        }
        self.days = [self.day(level) for level in self.dates]

    def day(self, level: str, system: System | None = None) -> StudyDay:
        try:
            return StudyDay(level, self.dates[level], self.config_for(system or self.config.system), self.records)
        except InputError as error:
            raise InputError(f"--{level} {self.dates[level]}: {error}") from None

    def config_for(self, system: System) -> Config:
        return self.config.model_copy(update={"system": system})

    @property
    def capacity_mw(self) -> float:
        return sum(farm.capacity_mw for farm in self.config.system.wind_farms)

    def describe(self) -> list[str]:
        days = (
            f"{day.title}: forecast {day.morning.wind_mw().mean() / self.capacity_mw:.0%} of capacity."
            for day in self.days
        )
        return [
            f"System: {self.config.name}. Wind: {self.world.source}.",
            f"Generator: {self.config.scenarios.generator}. Reduction: {self.policy.reduction}.",
            *days,
        ]

    @contextmanager
    def step(self, label: str) -> Iterator[None]:
        """Announces a piece of work, and names it if it fails."""
        self.progress(label)
        with failing_at(label):
            yield


def certain(trajectory: Mapping[Key, Array]) -> Scenarios:
    return Scenarios({key: values[None] for key, values in trajectory.items()}, np.ones(1))
