"""Day-ahead solves of `paper`: against the printed MILP, and with ten times the scenarios."""

import datetime as dt
from functools import partial
from math import isclose

from benchmarks.common import real_world, timed
from scheduler.model import opening_state
from scheduler.planner import Planner
from scheduler.results import Schedule
from scheduler.settings import SolverSettings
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


def against_milp(count: int, days: int) -> float:
    world = real_world("paper", "start=2019-04-01")
    fast, fast_s = solve_days(world, count, DATES[:days])
    printed, printed_s = solve_days(world, count, DATES[:days], formulation="milp")
    _assert_equal(fast, printed)
    print(f"  {count} scenarios: {fast_s:.3f} s, printed MILP {printed_s:.1f} s", flush=True)
    return printed_s / fast_s


def ten_times_the_scenarios(config: str) -> float:
    """Each count by the method that is chosen for it. At 50, the two methods must agree."""
    world = real_world(config, "start=2019-04-01")
    few, few_s = solve_days(world, 50, DATES)
    _assert_equal(few, solve_days(world, 50, DATES, decompose_from_scenarios=50)[0])
    many, many_s = solve_days(world, 500, DATES)
    gap = max(each.stats.gap for each in many)
    assert gap <= SolverSettings().gap
    print(f"  {config}: 50 scenarios {few_s:.2f} s, 500 scenarios {many_s:.2f} s, proven gap {gap:.0e}", flush=True)
    return many_s / few_s


def _assert_equal(these: list[Schedule], those: list[Schedule]) -> None:
    for one, other in zip(these, those, strict=True):
        assert isclose(one.objective, other.objective, rel_tol=SolverSettings().gap), (one.objective, other.objective)
