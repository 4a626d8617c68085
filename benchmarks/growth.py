"""Ten times the days, scenarios and assets, as ratios of CPU time, and memory against days.

All on `district`. The scenarios also on `regional`, which has unit commitment.
"""

import argparse
import datetime as dt
import json
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import yaml

from benchmarks.common import data_folder, peak_memory_mb, real_world, timed
from scheduler.planning.planner import Planner
from scheduler.schema.results import Schedule
from scheduler.system.model import opening_state
from simulator.config.loading import load_config
from simulator.policies.morning import morning_of
from simulator.replay.loop import simulate
from simulator.runs.backtest import backtest
from simulator.world.world import World

START = dt.date(2019, 4, 1)
STARTS = {"district": START, "regional": dt.date(2019, 12, 1)}
POLICY = "stochastic"
TIMES = 10
DISTRICT = Path(__file__).parents[1] / "configs" / "district.yaml"


def days(few: int) -> None:
    found = []
    for count in (few, TIMES * few):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            found.append(pool.submit(_backtest, count).result())
    (short_s, short_mb), (long_s, long_mb) = found
    _show(f"{few} to {TIMES * few} {POLICY} days", short_s, long_s)
    print(f"  and {long_mb / short_mb:.2f} times the peak memory ({short_mb:.0f} MB, {long_mb:.0f} MB)", flush=True)


def scenarios(config: str, few: int) -> None:
    world = real_world(config, f"start={STARTS[config]}")
    (small, small_s), (large, large_s) = (_plan(world, count) for count in (few, TIMES * few))
    _show(f"{config}, {few} to {TIMES * few} scenarios, one plan", small_s, large_s)
    print(f"  with gaps of {small.stats.gap:.2%} and {large.stats.gap:.2%}", flush=True)


def assets(policy: str) -> None:
    """The second day of a run, so that the models are built."""
    counts = []
    seconds = []
    for settings in ([], split_assets(TIMES)):
        world = real_world("district", f"start={START}", *settings)
        next(run := simulate(world, policy))
        seconds.append(timed(partial(next, run))[1])
        counts.append(len(world.config.system.assets))
    _show(f"{counts[0]} to {counts[1]} assets, one {policy} day", *seconds)


def split_assets(parts: int) -> list[str]:
    """Overrides that split each asset into parts of unequal size and cost, so that no two are interchangeable."""

    def part(asset: dict[str, Any], number: int) -> dict[str, Any]:
        place = (number + 0.5) / parts - 0.5
        share = (1 + place) / parts
        found = asset | {"name": f"{asset['name']}-{number}"}
        for key, value in asset.items():
            if key.endswith("_per_mwh"):
                found[key] = value * (1 + 0.1 * place)
            elif key.endswith(("_mw", "_mwh", "_mw_per_h")):
                found[key] = [each * share for each in value] if isinstance(value, list) else value * share
        return found

    return [
        f"system.{group}={json.dumps([part(asset, number) for asset in listed for number in range(parts)])}"
        for group, listed in yaml.safe_load(DISTRICT.read_text(encoding="utf-8"))["system"].items()
        if isinstance(listed, list)
    ]


def _backtest(count: int) -> tuple[float, float]:
    """Seconds from reading the record to the last file written, and the peak memory in MB."""
    wind = [data_folder() / "wind" / "tennet-2019.csv"]
    end = START + dt.timedelta(count - 1)
    config = load_config("district", wind=wind, start=START, end=end, policies=[POLICY])
    with tempfile.TemporaryDirectory() as folder:
        return timed(lambda: backtest(config, folder, jobs=1))[1], peak_memory_mb()


def _plan(world: World, count: int) -> tuple[Schedule, float]:
    """Over the shipped horizon. Scenarios are drawn outside the clock; the day before is planned first."""
    config = world.config
    planner = Planner(config.system, config.step_minutes, config.solver, world.typical())
    for date in world.days[:2]:
        morning = morning_of(world, date, opening_state(config.system), planner, POLICY)
        found = timed(partial(morning.plan_for, morning.scenarios(count)))
    return found


def _show(work: str, small_s: float, large_s: float) -> None:
    print(f"{work}: {large_s / small_s:.1f} times the time ({small_s:.2f} s, {large_s:.2f} s)", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("days", "scenarios", "assets"))
    parser.add_argument("--days", type=int, default=9, help="the smaller number, up to 27")
    parser.add_argument("--scenarios", type=int, nargs="+", default=[10, 5], help="the smaller numbers, up to 50")
    parser.add_argument("--assets-policy", choices=("deterministic", POLICY), default="deterministic")
    parser.add_argument("--config", choices=STARTS, help="for the scenarios; default: both")
    given = parser.parse_args()
    if given.only in (None, "days"):
        days(given.days)
    if given.only in (None, "scenarios"):
        for config, few in product([given.config] if given.config else STARTS, given.scenarios):
            scenarios(config, few)
    if given.only in (None, "assets"):
        assets(given.assets_policy)


if __name__ == "__main__":
    main()
