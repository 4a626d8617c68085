"""Day-ahead solves of `paper` against the printed MILP."""

import argparse
import datetime as dt
from functools import partial
from math import isclose

from benchmarks.common import real_world, timed
from scheduler.planning.planner import Planner
from scheduler.schema.results import Schedule
from scheduler.schema.settings import SolverSettings
from scheduler.system.model import opening_state
from simulator.policies.morning import morning_of
from simulator.world.world import World

DATES = (dt.date(2019, 4, 1), dt.date(2019, 7, 1), dt.date(2019, 10, 1))


def solve_days(
    world: World, count: int, dates: tuple[dt.date, ...], **settings: object
) -> tuple[list[Schedule], float]:
    """The schedules, and the mean seconds for one. Scenarios are drawn and reduced outside the clock."""
    system = world.config.system
    planner = Planner(system, 60, SolverSettings(**settings), world.typical())
    mornings = [morning_of(world, date, opening_state(system), planner) for date in dates]
    solves = [partial(each.plan_for, each.scenarios(count, "backward")) for each in mornings]
    if settings.get("formulation") != "milp":
        solves[0]()  # builds the model, which a backtest does once; for the MILP that is under 1 % of a solve
    schedules, seconds = timed(lambda: [solve() for solve in solves])
    return schedules, seconds / len(dates)


def compare(count: int, days: int) -> None:
    world = real_world("paper", "start=2019-04-01")
    fast, fast_s = solve_days(world, count, DATES[:days])
    printed, printed_s = solve_days(world, count, DATES[:days], formulation="milp")
    for one, other in zip(fast, printed, strict=True):
        assert isclose(one.objective, other.objective, rel_tol=SolverSettings().gap), (one.objective, other.objective)
    print(f"{count} scenarios: {printed_s / fast_s:.0f} times faster ({fast_s:.3f} s, {printed_s:.1f} s)", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenarios", type=int, help="one day with this many; default: three with 10, and one with 50")
    given = parser.parse_args().scenarios
    for size in [(given, 1)] if given else [(10, 3), (50, 1)]:
        compare(*size)
