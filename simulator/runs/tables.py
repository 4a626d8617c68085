"""A stored run, as pandas tables."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from scenarios.base.atomic import whole_or_nothing
from scheduler.schema.base import Key, suggestion
from scheduler.schema.results import Array
from simulator.analysis.summary import Summary, summarise
from simulator.config.study import Config
from simulator.errors import InputError
from simulator.replay.day import PolicyDay
from simulator.runs.csv_cells import UTC_STAMP, as_flag, as_text, currency_column
from simulator.runs.folder import STORE_FILE
from simulator.store import RunStore
from simulator.world.clock import clock_of

_STEP_TABLES: dict[str, Callable[[PolicyDay], Mapping[Key, Array]]] = {
    "schedule": lambda day: {**day.schedule.expected, **day.schedule.commitments},
    "dispatch": lambda day: day.dispatch.values,
    "prices": lambda day: day.schedule.prices,
}


@dataclass(frozen=True)
class Run:
    """What `backtest` and `open_run` give. Tables are read when asked for, and no file stays open."""

    folder: Path
    config: Config = field(repr=False)
    summary: Summary = field(repr=False)
    """As in `summary.json`."""
    _store: Path = field(repr=False)

    def daily(self) -> pd.DataFrame:
        """A row per policy and day, indexed by the start of the local day in UTC."""
        with RunStore.open(self._store) as store:
            rows = [(policy, row) for policy in self.config.policies for row in store.rows(policy)]
        clock = clock_of(self.config)
        table = pd.DataFrame([row.ledger for _, row in rows], _index([clock.midnight(row.date) for _, row in rows]))
        table.insert(0, "policy", [policy for policy, _ in rows])
        table.insert(1, "date", pd.to_datetime([row.date for _, row in rows]).as_unit("us"))
        table = table.assign(synthetic=self.summary["synthetic"])
        return table.assign(currency=self.config.currency) if self.config.currency else table

    def schedule(self, policy: str) -> pd.DataFrame:
        """The day-ahead commitments and the planned operation; with scenarios, its mean."""
        return self._steps("schedule", policy)

    def dispatch(self, policy: str) -> pd.DataFrame:
        """What happened at each step."""
        return self._steps("dispatch", policy)

    def prices(self, policy: str) -> pd.DataFrame:
        """The day-ahead cost of one more MWh at each node."""
        return self._steps("prices", policy)

    def export(
        self, out: str | Path | None = None, *, policies: Sequence[str] = (), overwrite: bool = False
    ) -> list[Path]:
        """Write `schedule.csv`, `dispatch.csv` and `prices.csv` into `out`, by default the run's folder."""
        chosen = list(dict.fromkeys(policies or self.config.policies))
        for policy in chosen:
            self._require(policy)
        folder = self._store.parent if out is None else Path(out)
        paths = {kind: folder / f"{kind}.csv" for kind in _STEP_TABLES}
        if not overwrite and (taken := [path for path in paths.values() if path.exists()]):
            raise InputError(f"{taken[0]} exists already; choose another folder with --out, or add --overwrite")
        if folder.is_file():
            raise InputError(f"{folder} is a file; give a folder with --out")
        folder.mkdir(parents=True, exist_ok=True)
        for kind, path in paths.items():
            self._write(kind, chosen, path)
        return list(paths.values())

    def _write(self, kind: str, policies: Sequence[str], path: Path) -> None:
        """One policy at a time, as a year of a large system is big."""
        keys = _keys(_STEP_TABLES[kind](day) for policy in policies for day in self._days(policy))
        headers = [as_text(".".join(key)) for key in keys]
        zone = clock_of(self.config).zone
        with whole_or_nothing(path) as file:
            for number, policy in enumerate(policies):
                table = self._steps(kind, policy, keys).set_axis(headers, axis="columns")
                table.insert(0, "policy", as_text(policy))
                table.insert(1, "date", table.index.tz_convert(zone).strftime("%Y-%m-%d"))
                table.insert(2, "time_utc", table.index.strftime(UTC_STAMP))
                table["synthetic"] = as_flag(self.summary["synthetic"])
                if kind == "prices":
                    table = table.assign(**currency_column(self.config.currency))
                table.to_csv(file, header=number == 0, index=False, lineterminator="\n")

    def _steps(self, kind: str, policy: str, keys: Sequence[Key] | None = None) -> pd.DataFrame:
        self._require(policy)
        days = [(day.start_utc, len(day.dispatch.values.matrix), _STEP_TABLES[kind](day)) for day in self._days(policy)]
        keys = _keys(series for _, _, series in days) if keys is None else keys
        step = dt.timedelta(minutes=self.config.step_minutes)
        times = []
        blocks = [np.empty((0, len(keys)))]
        for start_utc, steps, series in days:
            times += [start_utc + index * step for index in range(steps)]
            missing = np.full(steps, np.nan)
            blocks.append(np.array([series.get(key, missing) for key in keys]).reshape(len(keys), steps).T)
        columns = pd.MultiIndex.from_tuples(keys, names=["name", "quantity"])
        table = pd.DataFrame(np.vstack(blocks), _index(times), columns)
        table.attrs["synthetic"] = self.summary["synthetic"]
        return table

    def _days(self, policy: str) -> Iterator[PolicyDay]:
        with RunStore.open(self._store) as store:
            for row in store.rows(policy):
                yield store.day(policy, row.date)

    def _require(self, policy: str) -> None:
        if policy not in self.config.policies:
            raise InputError(f'{self.folder} has no policy "{policy}"; {suggestion(policy, self.config.policies)}')


def open_run(folder: str | Path) -> Run:
    """A run, finished or not. Only its `run.sqlite` is read: no input file is needed, and no policy's code is run."""
    with RunStore.open(Path(folder, STORE_FILE)) as store:
        return run_in(store, summarise(store))


def run_in(store: RunStore, summary: Summary) -> Run:
    return Run(store.path.parent, store.provenance.config, summary, store.path.absolute())


def _keys(tables: Iterable[Mapping[Key, Array]]) -> list[Key]:
    """Sorted, as pandas needs them to be for slicing."""
    return sorted({key for table in tables for key in table})


def _index(times: Sequence[dt.datetime]) -> pd.DatetimeIndex:
    """The unit is stated, as pandas 2 and 3 would choose differently."""
    return pd.DatetimeIndex(pd.to_datetime(times, utc=True), name="time_utc").as_unit("us")
