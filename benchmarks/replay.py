"""Many policies over one period, on both cores, sharing each day's draws."""

from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks.common import real_world
from scheduler.planning.terminal_values import stock_adjustment
from simulator.analysis.comparison import daily_series
from simulator.config.loading import load_config
from simulator.replay.loop import simulate

LedgerByDay = dict[str, np.ndarray]


def replay(
    config: str, overrides: Sequence[str], record: str = "tennet-2019", only: Sequence[str] = ()
) -> dict[str, LedgerByDay]:
    """Each policy's ledger by day, with the closing stock spread over `cost`."""
    names = list(only or load_config(config, overrides).policies)
    with ProcessPoolExecutor(2) as pool:
        first, second = pool.map(partial(_in_lockstep, config, overrides, record), [names[::2], names[1::2]])
    return {name: (first | second)[name] for name in names}


def _in_lockstep(config: str, overrides: Sequence[str], record: str, names: list[str]) -> dict[str, LedgerByDay]:
    world = real_world(config, *overrides, record=record)
    ledgers = []
    for days in zip(*(simulate(world, name) for name in names), strict=True):
        ledgers.append([day.ledger for day in days])
    results = {}
    for name, rows, last in zip(names, zip(*ledgers, strict=True), days, strict=True):
        results[name] = dict(daily_series(rows, stock_adjustment(world.config.system, last.dispatch.closing)))
        results[name]["cost"] = results[name].pop("adjusted_cost")
    return results
