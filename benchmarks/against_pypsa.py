"""One policy-day of `paper`, a schedule and 24 re-dispatches, against the same windows in PyPSA."""

from collections.abc import Mapping
from functools import partial
from itertools import islice
from math import isclose
from unittest.mock import patch

import numpy as np

from benchmarks.common import real_world, timed
from benchmarks.pypsa_model import PypsaModel, Window
from scheduler.algebra.problem import Solution
from scheduler.algebra.reading import Evaluator
from scheduler.dispatch.dispatcher import Dispatcher
from scheduler.schema.base import Key
from scheduler.schema.results import Array, Schedule, State
from simulator.config.study import lookahead_of
from simulator.replay.day import PolicyDay
from simulator.replay.loop import simulate
from simulator.world.world import World

POLICY = "deterministic"
HOURS = 24
TIMED_DAYS = 30
TARGET_SPREAD = 1e-4
PLAN_SPREAD = 0.02
TIE = 1e-3


def speed_up(windows: int = HOURS + 1) -> float:
    """Neither side is timed while it builds its system or makes its first solve. Every objective must agree.

    Morrow's day includes the projection to midnight, the checker and the ledger, which PyPSA is spared.
    Fewer `windows` are spread over the day, and their time is scaled up.
    """
    world = real_world("paper", "start=2019-04-01", "end=2019-06-30")
    cases = second_day(world)
    chosen = [cases[index] for index in np.linspace(0, len(cases) - 1, windows).round().astype(int)]
    model = PypsaModel(world.config.system, 2 * HOURS)
    pypsa_seconds = 0.0
    worst = 0.0
    model.solve(cases[0][0])
    for window, ours in chosen:
        theirs, spent = timed(partial(model.solve, window))
        assert isclose(ours, theirs, rel_tol=1e-6, abs_tol=1e-6), (window.first_hour, window.day_ahead, ours, theirs)
        pypsa_seconds += spent * len(cases) / windows
        worst = max(worst, abs(ours / theirs - 1))

    days = simulate(world, POLICY)
    next(days)
    seconds = timed(lambda: list(islice(days, TIMED_DAYS)))[1] / TIMED_DAYS
    print(f"a policy-day: Morrow {seconds:.4f} s, PyPSA {pypsa_seconds:.1f} s; objectives within {worst:.0e}")
    return pypsa_seconds / seconds


def second_day(world: World) -> list[tuple[Window, float]]:
    """The windows that a backtest solves on its second day, each with Morrow's objective. The schedule is first."""
    objectives = []
    projections = []
    solve = Dispatcher._solve
    project = Dispatcher.project

    def watch_solve(dispatcher: Dispatcher, stop: int, measured: Mapping[Key, float]) -> Solution:
        solution = solve(dispatcher, stop, measured)
        if measured:  # the solver's own objective also counts the steps outside the window
            objectives.append(float(Evaluator([dispatcher._stage.objective()])(solution.cells[0]).sum()))
        return solution

    def watch_projection(dispatcher: Dispatcher) -> State:
        projections.append(project(dispatcher))
        return projections[-1]

    with patch.object(Dispatcher, "_solve", watch_solve), patch.object(Dispatcher, "project", watch_projection):
        _, day = islice(simulate(world, POLICY), 2)
    assert day.next_schedule and len(objectives) == 2 * HOURS
    targets = {(store.name, "level_mwh"): np.zeros((HOURS, 3)) for store in world.config.system.stores}
    for store in world.config.system.stores:
        target_mwh = store.opening_mwh if store.target_mwh is None else store.target_mwh
        value = store.stock_value_per_mwh
        targets[store.name, "level_mwh"][-1] = target_mwh, (1 - TARGET_SPREAD) * value, (1 + TARGET_SPREAD) * value
    plan = Window(HOURS, world.forecast(world.days[2]), projections[1], targets, day_ahead=True)
    steps = [(_real_time(world, day, hour, projections[1]), objectives[HOURS + hour]) for hour in range(HOURS)]
    return [(plan, day.next_schedule.objective), *steps]


def _real_time(world: World, day: PolicyDay, hour: int, projected: State) -> Window:
    """The window as docs/real-time.md describes it, from the day's results and none of the dispatcher's own inputs."""
    config = world.config
    following = day.next_schedule
    assert following
    stop = min(hour + lookahead_of(config), HOURS if hour < config.gate_closure_hour else 2 * HOURS)
    today = {**world.forecast(day.date), **day.schedule.commitments}
    tomorrow = {**world.forecast(world.days[world.days.index(day.date) + 1]), **following.commitments}
    inputs: dict[Key, Array] = {key: np.concatenate([today[key], tomorrow[key]])[hour:stop] for key in today}
    fading = 0.5 ** (np.arange(stop - hour) / config.dispatcher.error_half_life_hours)
    for farm in config.system.wind_farms:
        key = (farm.name, "available_mw")
        error_mw = world.measured(day.date)[key][hour] - inputs[key][0]
        inputs[key] = np.clip(inputs[key] + error_mw * fading, 0, farm.capacity_mw)

    assert day.schedule.guide
    states = [(name, part.removesuffix(" most")) for name, part in day.schedule.guide if part.endswith(" most")]
    values = {key: _values(key, day.schedule, following, projected[key], stop)[hour:] for key in states}
    opening = {
        key: day.dispatch.values[key][hour - 1] if hour else value for key, value in day.dispatch.opening.items()
    }
    return Window(hour, inputs, opening, values, day_ahead=False)


def _values(key: Key, today: Schedule, tomorrow: Schedule, projected: float, stop: int) -> Array:
    """A state's target and its marginal value above and below that, for each hour before `stop`."""

    def marginal_value(schedule: Schedule, steps_done: int) -> float:
        assert schedule.guide
        return schedule.guide[key[0], f"{key[1]} most"][steps_done]

    rows = np.zeros((stop, 3))
    schedule, done = (today, stop) if stop <= HOURS else (tomorrow, stop - HOURS)
    value = marginal_value(schedule, done)
    spread = PLAN_SPREAD * abs(value) + TIE
    rows[-1] = schedule.expected[key][done - 1], value - spread, value + spread
    if stop > HOURS:
        fall = marginal_value(today, HOURS) - marginal_value(tomorrow, 0)
        rows[HOURS - 1] = projected, min(fall, 0.0) - TIE, max(fall, 0.0) + TIE
    return rows


if __name__ == "__main__":
    print(f"{speed_up():.0f} times faster")
