"""What every policy faces alike: the days, their inputs and the scenarios drawn for them."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial
from zoneinfo import ZoneInfo

import numpy as np

from scenarios.record import Record
from scenarios.scenario_set import ScenarioSet
from scheduler.planner import Planner
from scheduler.results import Array, State, Table
from scheduler.system.system import Key
from simulator.clock import ONE_DAY, Clock
from simulator.config import MAIN_RECORD, Config
from simulator.gaps import describe, spans
from simulator.period import Period, choose_period
from simulator.policies.custom import Code, code_digests, read_code
from simulator.policies.kinds import idle_rule_warnings
from simulator.policies.morning import Morning
from simulator.profiles import FileKey, Profiles, SeriesFile
from simulator.sources import Sources

TYPICAL_PER_UNIT = 1 / 3
ORDINARY_DAY = dt.date(2019, 1, 15)


def clock_of(config: Config) -> Clock:
    return Clock(ZoneInfo(config.timezone), config.step_minutes, config.gate_closure_hour)


def check_profiles(config: Config) -> None:
    """Read the config's demand and price files, and refuse bad ones."""
    Profiles(config.system, clock_of(config))


@dataclass(frozen=True)
class Inputs:
    """What a config's files hold, so that a world can be built where they are out of reach."""

    records: Mapping[str, Record] = field(default_factory=dict)
    files: Mapping[FileKey, SeriesFile] = field(default_factory=dict)
    code: Code = field(default_factory=dict)

    def __or__(self, other: "Inputs") -> "Inputs":
        return Inputs({**self.records, **other.records}, {**self.files, **other.files}, {**self.code, **other.code})


class World:
    def __init__(
        self, config: Config, given: Record | Mapping[str, Record] | Inputs, ahead: dt.date | None = None
    ) -> None:
        """A lone record is the main one, `wind`. Files that are not given are read.

        With `ahead`, the world has that one day, which need not be measured. The caller checks it for gaps.
        """
        if not isinstance(given, Inputs):
            given = Inputs({MAIN_RECORD: given} if isinstance(given, Record) else given)
        self.config, self.clock = config, clock_of(config)
        self.sources = Sources(config, given.records, self.clock)
        self._profiles = Profiles(config.system, self.clock, given.files)
        self.inputs = Inputs(given.records, self._profiles.files, read_code(config.policies, given.code))
        self.series_files = self._profiles.by_input
        # The policies advance together, so a few days are enough for them to share the work.
        self._draws = lru_cache(maxsize=4)(self._draw)
        self._day = lru_cache(maxsize=3)(self._read_day)

        used = self.sources.records
        self.source = ", ".join(record.source for record in used.values())
        self.synthetic = any(record.synthetic for record in used.values())
        self.input_hashes = {name: record.digest() for name, record in used.items()} | self._profiles.digests()
        self.input_hashes |= code_digests(config.policies, self.inputs.code)
        period = Period([ahead], [], []) if ahead else choose_period(config, used.values(), self.clock, self.gap)
        self.days, skipped, left_out = period
        counts: Counter[str] = Counter()
        for patched in self.sources.patched.values():
            counts.update(patched.counts(self.days, self.clock))
        if ahead:
            del counts["filled_measurements"]
        self.quality = {**counts, "skipped_days": [date.isoformat() for date in skipped]}
        read = [note for record in used.values() for note in record.notes]
        self.notes = (
            *read,
            *self._profiles.notes,
            *describe(counts, skipped),
            *idle_rule_warnings(config.policies, config.system),
        )
        if grid_note := config.system.electricity.note:
            self.notes += (grid_note,)
        if left_out:
            self.notes += (f"Left out at the ends of the record, for missing values: {spans(left_out)}",)

    def forecast(self, date: dt.date) -> Table:
        """The day's inputs as they are known beforehand."""
        return self._day(date)[0]

    def measured(self, date: dt.date) -> Table:
        """The day's inputs as they turned out."""
        return self._day(date)[1]

    def scenarios(self, date: dt.date, generator: str | None = None) -> ScenarioSet:
        """The day's draws, per unit, by scenario, record and step."""
        return self._draws(date, generator or self.config.scenarios.generator)

    def typical(self) -> Table:
        """A day to warm the solver on. It holds no measurement.

        It decides between equally cheap plans, so it must not depend on the period: it is the files' first whole day.
        """
        date = max((self.clock.date_of(file.start) for file in self._profiles.files.values()), default=ORDINARY_DAY)
        while (self.clock.misfit(date) or self._profiles.gap(date)) and date < self.days[0]:
            date += ONE_DAY
        steady = np.full((len(self.sources.records), len(self.clock.times(date))), TYPICAL_PER_UNIT)
        return self._table(date, self._profiles.of_day(date) | self.sources.in_mw(steady))

    def morning(self, date: dt.date, opening: State, planner: Planner, generator: str | None = None) -> Morning:
        sources = self.sources
        views, draws = partial(sources.views, date), partial(self.scenarios, date, generator)
        opening = dict(opening)  # so that a policy cannot change the real state
        return Morning(date, opening, self.forecast(date), views, draws, sources.surplus_mw, sources.in_mw, planner)

    def gap(self, date: dt.date, measured: bool = True) -> str | None:
        """Why the day cannot be run, if it cannot. Scheduling alone does not need it `measured`."""
        return self.clock.misfit(date) or self.sources.gap(date, measured) or self._profiles.gap(date)

    def _draw(self, date: dt.date, generator: str) -> ScenarioSet:
        settings = self.config.scenarios.model_copy(update={"generator": generator})
        return self.sources.draw(date, settings, self.config.seed)

    def _read_day(self, date: dt.date) -> tuple[Table, Table]:
        profiles = self._profiles.of_day(date)
        forecast, measured = (self._table(date, profiles | self.sources.in_mw(each)) for each in self.sources.day(date))
        return forecast, measured

    def _table(self, date: dt.date, series: dict[Key, Array]) -> Table:
        return Table.of(series) if series else Table([], np.zeros((len(self.clock.times(date)), 0)))
