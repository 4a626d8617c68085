"""A stochastic day of `district`, a plan for ten scenarios and 24 re-dispatches, against a lean model in Pyomo.

Both sides get one node per carrier, a one-day horizon, ready-made scenarios and windows that end at midnight, and
neither holds ramping reserve. Times are CPU times, without building the models and without the first day.
"""

import argparse
import datetime as dt
from collections import Counter
from collections.abc import Mapping
from functools import partial
from math import isclose
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.common import real_world, timed
from benchmarks.lean_pyomo import HOURS, LeanDispatcher, LeanPlanner, Plan
from scheduler.algebra.problem import Solution
from scheduler.algebra.reading import Evaluator
from scheduler.dispatch.dispatcher import Dispatcher
from scheduler.planning.planner import Planner
from scheduler.planning.task import Task
from scheduler.schema.base import CARRIERS, SOLE_NODE, Key
from scheduler.schema.results import Array, Dispatch, Scenarios, Schedule, State, Table
from scheduler.system.model import opening_state
from simulator.config.loading import load_config
from simulator.policies.morning import morning_of
from simulator.replay.loop import simulate
from simulator.world.world import World

WIND = ("wind", "available_mw")
SCENARIOS = 10
START = dt.date(2019, 4, 1)
NODE_KEYS = ("node", "electricity_node", "gas_node", "heat_node")
ONE_DAY_HORIZON = "planner.horizon_hours=24"


class PreparedDay(NamedTuple):
    forecast: Table
    scenarios: Scenarios
    measured_mw: list[float]


def copper_plate() -> list[str]:
    """The overrides that make `district` the lean model's problem."""
    system = load_config("district").system
    found = [ONE_DAY_HORIZON, "dispatcher.hedge=false"]
    for carrier in CARRIERS:
        found.append(f"system.{carrier}={{unserved_cost_per_mwh: {system.network(carrier).unserved_cost_per_mwh}}}")
    for group, assets in system:
        for asset in assets if isinstance(assets, tuple) else ():
            keys = [key for key in sorted(asset.model_fields_set) if key in NODE_KEYS]
            found += [f"system.{group}.{asset.name}.{key}={SOLE_NODE}" for key in keys]
    return found


class Ours:
    def __init__(self, world: World) -> None:
        self.world = world
        config = world.config
        self.seconds = Counter[str]()
        self.planner = Planner(config.system, 60, config.solver, world.typical())
        self.dispatcher = Dispatcher(
            config.system, 60, config.solver, HOURS, HOURS, config.dispatcher.error_half_life_hours
        )

    def prepare(self, date: dt.date) -> PreparedDay:
        morning = morning_of(self.world, date, opening_state(self.world.config.system), self.planner)
        return PreparedDay(morning.forecast, morning.scenarios(SCENARIOS), self.world.measured(date)[WIND].tolist())

    def run(self, day: PreparedDay, opening: State) -> tuple[Schedule, Dispatch]:
        schedule, plan_s = timed(lambda: self.planner.plan(Task(day.forecast, opening, day.scenarios)))
        dispatch, steps_s = timed(lambda: self._dispatch(day, schedule, opening))
        self.seconds.update(plan=plan_s, steps=steps_s)
        self.seconds.update(plan_solver=schedule.stats.solver_seconds, steps_solver=dispatch.stats.solver_seconds)
        return schedule, dispatch

    def _dispatch(self, day: PreparedDay, schedule: Schedule, opening: State) -> Dispatch:
        self.dispatcher.open_day(day.forecast, schedule, opening)
        for measured_mw in day.measured_mw:
            self.dispatcher.step({WIND: measured_mw})
        return self.dispatcher.close_day()


class Theirs:
    def __init__(self, world: World, day: PreparedDay, bare: bool = True) -> None:
        config = world.config
        self.seconds = Counter[str]()
        self.planner = LeanPlanner(config.system, day.forecast, day.scenarios.probabilities, bare)
        self.dispatcher = LeanDispatcher(config.system, day.forecast, config.dispatcher.error_half_life_hours, bare)

    def run(self, day: PreparedDay, opening: State) -> None:
        before = self._solver_seconds()
        plan, plan_s = timed(lambda: self.planner.plan(day.scenarios.series[WIND], opening))
        steps_s = timed(lambda: self._dispatch(day, plan, opening))[1]
        plan_solver_s, steps_solver_s = self._solver_seconds() - before
        self.seconds.update(plan=plan_s, steps=steps_s, plan_solver=plan_solver_s, steps_solver=steps_solver_s)

    def _dispatch(self, day: PreparedDay, plan: Plan, opening: State) -> None:
        self.dispatcher.open_day(day.forecast[WIND], plan, opening)
        happened = None
        for hour, measured_mw in enumerate(day.measured_mw):
            happened = self.dispatcher.step(hour, measured_mw, happened)

    def _solver_seconds(self) -> Array:
        return np.array([each.solver._solver_model.getRunTime() for each in (self.planner, self.dispatcher)])


def objectives(ours: Ours, theirs: Theirs, day: PreparedDay, opening: State) -> tuple[list[tuple[float, float]], State]:
    """Morrow's and Pyomo's, of the plan and then of each re-dispatch; and Morrow's closing state.

    Equally cheap solutions may differ, so Pyomo re-dispatches under Morrow's commitments and from Morrow's states.
    """
    windows = []
    solve = Dispatcher._solve

    def watch(dispatcher: Dispatcher, stop: int, measured: Mapping[Key, float]) -> Solution:
        solution = solve(dispatcher, stop, measured)
        windows.append(float(Evaluator([dispatcher._stage.objective()])(solution.cells[0]).sum()))
        return solution

    with patch.object(Dispatcher, "_solve", watch):
        schedule, dispatch = ours.run(day, opening)
    pairs = [(schedule.objective, theirs.planner.plan(day.scenarios.series[WIND], opening).objective)]
    lean = theirs.dispatcher
    closing = {key: schedule.expected[key][-1] for key in lean.ranges}
    lean.open_day(day.forecast[WIND], Plan(schedule.objective, schedule.commitments, closing), opening)
    for hour, (measured_mw, window) in enumerate(zip(day.measured_mw, windows, strict=True)):
        lean.step(hour, measured_mw, {key: dispatch.values[key][hour - 1] for key in lean.ranges} if hour else None)
        pairs.append((window, lean.window_objective(hour)))
    return pairs, dispatch.closing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=20, choices=range(1, 201), metavar="1..200")
    count = parser.parse_args().days
    period = f"start={START}", f"end={START + dt.timedelta(count)}"
    world = real_world("district", *period, *copper_plate())
    ours = Ours(world)
    days = [ours.prepare(date) for date in world.days]
    openings = [opening_state(world.config.system)]
    checked = Theirs(world, days[0])
    worst = 0.0
    for date, day in zip(world.days, days, strict=True):
        pairs, closing = objectives(ours, checked, day, openings[-1])
        assert all(isclose(*pair, rel_tol=1e-6, abs_tol=1e-4) for pair in pairs), (date, pairs)
        worst = max(worst, *(abs(one / other - 1) for one, other in pairs))
        openings.append(closing)

    sides = {"Morrow": ours, "Pyomo, bare": Theirs(world, days[0]), "Pyomo, stock": Theirs(world, days[0], bare=False)}
    whole = simulate(
        real_world("district", *period, ONE_DAY_HORIZON, f"dispatcher.lookahead_hours={HOURS}"), "stochastic"
    )
    whole_s = 0.0
    for number, day in enumerate(days):  # in turn, so that a change in the machine's speed meets all alike
        for side in sides.values():
            side.run(day, openings[number])
            if not number:
                side.seconds.clear()
        whole_s += timed(partial(next, whole))[1] * bool(number)

    print(f"{count} days, objectives within {worst:.0e}. Bare is without appsi's capture of the solver's log.")
    print(f"{'ms a day':14}{'plan':>8}{'in HiGHS':>10}{'24 steps':>10}{'in HiGHS':>10}{'all':>8}")
    total_s = {name: side.seconds["plan"] + side.seconds["steps"] for name, side in sides.items()}
    for name, side in sides.items():
        parts = [1e3 * side.seconds[part] / count for part in ("plan", "plan_solver", "steps", "steps_solver")]
        print("{:14}{:8.1f}{:10.1f}{:10.1f}{:10.1f}{:8.1f}".format(name, *parts, 1e3 * total_s[name] / count))
    print(f"{'Morrow, whole':52}{1e3 * whole_s / count:8.1f}")
    for work, seconds in (
        ("On the same problem, with windows to midnight", total_s["Morrow"]),
        ("With networks, generator, hedge, checker and windows of 24 hours", whole_s),
    ):
        bare, stock = (total_s[f"Pyomo, {name}"] / seconds for name in ("bare", "stock"))
        print(f"{work}, Morrow is {bare:.2f} times as fast as bare Pyomo ({stock:.2f} with its log capture)")


if __name__ == "__main__":
    main()
