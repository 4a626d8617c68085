"""Whole backtests, each in a new process: the share of the solver, growth with the days, and a real-sized system."""

import datetime as dt
import multiprocessing
import tempfile
from typing import NamedTuple

from benchmarks.common import data_folder, peak_memory_mb, timed
from simulator.config.loading import load_config
from simulator.runs.backtest import backtest
from simulator.store import RunStore


class Measured(NamedTuple):
    seconds: float
    solver_seconds: float
    peak_mb: float


def measure(config: str, start: dt.date, days: int, *policies: str) -> Measured:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        found = pool.apply(_backtest, (config, start, days, policies))
    print(
        f"  {config}, {days} days: {found.seconds:.1f} s, solver {found.solver_seconds:.1f} s, {found.peak_mb:.0f} MB",
        flush=True,
    )
    return found


def _backtest(name: str, start: dt.date, days: int, policies: tuple[str, ...]) -> Measured:
    """From reading the record to the last file written. Only the solver's own runs count as its time."""
    wind, dates = [data_folder() / "wind" / "tennet-2019.csv"], [start + dt.timedelta(day) for day in range(days)]
    config = load_config(name, wind=wind, start=start, end=dates[-1], policies=policies)
    with tempfile.TemporaryDirectory() as folder:
        outcome, seconds = timed(lambda: backtest(config, folder))
        peak_mb = peak_memory_mb()
        with RunStore.open(outcome.folder / "run.sqlite") as store:
            stored = (store.day(policy, date) for policy in config.policies for date in dates)
            solver_seconds = sum((day.schedule.stats + day.dispatch.stats).solver_seconds for day in stored)
    return Measured(seconds, solver_seconds, peak_mb)
