"""Tells whether a plan ends too soon to judge a start or a stop of tomorrow."""

from dataclasses import replace

import numpy as np

from scheduler.algebra.cells import Indices
from scheduler.algebra.problem import Solution
from scheduler.algebra.rounding import INTEGER_TOLERANCE, with_binaries_fixed
from scheduler.algebra.stage import Role, Switched
from scheduler.schema.base import Key
from scheduler.schema.results import Array, State

MAX_VARIABLES = 60_000
"""Of the later days. A horizon is not lengthened beyond this."""
GAIN_NOISE = 1e-6  # of the objective


def may_double(solution: Solution) -> bool:
    later = solution.layout.blocks[-1]
    return later.stage.role is Role.LATER and 2 * later.column_count <= MAX_VARIABLES


def ends_too_soon(solution: Solution, opening: State) -> bool:
    """Ask after the solution's duals, as this solves again."""
    day, later = solution.layout.blocks[0], solution.layout.blocks[-1]
    idle: dict[Key, Indices] = {}
    start_costs = {}
    for key, unit in day.stage.switched.items():
        columns = np.append(day.columns[:, unit.variable], later.columns[:, later.stage.switched[key].variable])
        on = np.ceil(solution.values[columns] - 1e-6)
        if _is_bound_past_the_end(unit, on, opening[key], day.steps, day.stage.hours):
            return True
        start_costs[key] = float(later.stage.switched[key].start_cost.at(solution.cells[-1].inputs)[-1])
        if start_costs[key] and not on[day.steps - 1 :].any():
            idle[key] = columns
    return bool(idle) and _a_free_start_pays(solution, idle, start_costs, day.steps)


def _is_bound_past_the_end(unit: Switched, on: Array, was_on: float, day_steps: int, step_hours: float) -> bool:
    """Whether tomorrow switches the unit, and its minimum time then outlasts the horizon."""
    for step in np.flatnonzero(np.diff(on[:day_steps], prepend=was_on)):
        minimum_hours = unit.min_up_hours if on[step] else unit.min_down_hours
        if minimum_hours > (len(on) - step) * step_hours:
            return True
    return False


def _a_free_start_pays(
    solution: Solution, idle: dict[Key, Indices], start_costs: dict[Key, float], day_steps: int
) -> bool:
    """A running unit's terminal value lies between nothing, as in the plan, and the cost of a start.

    If the higher value too leaves each idle unit off tomorrow, then nothing beyond the horizon can change that.
    """
    program = solution.program
    fixed = with_binaries_fixed(program, solution.values)
    cost = fixed.cost.copy()
    upper = fixed.upper.copy()
    for key, columns in idle.items():
        cost[columns[-1]] -= start_costs[key]
        upper[columns] = program.upper[columns]
    relaxed = solution.linear.solve(replace(fixed, cost=cost, upper=upper))
    if relaxed is None:
        return False

    for key, columns in idle.items():
        running = relaxed.values[columns] > INTEGER_TOLERANCE
        if not running[day_steps - 1]:
            continue
        # The relaxation may start it by a fraction, so try the whole unit, from that start to the end.
        first = day_steps - np.argmin(np.append(running[:day_steps][::-1], False))
        lower, upper = fixed.lower.copy(), fixed.upper.copy()
        lower[columns[first:]] = upper[columns[first:]] = program.upper[columns[first:]]
        whole = solution.linear.solve(replace(fixed, lower=lower, upper=upper))
        if whole and whole.objective - start_costs[key] < solution.objective - GAIN_NOISE * abs(solution.objective):
            return True
    return False
