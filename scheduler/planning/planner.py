"""The day-ahead problem, on one forecast or in two stages."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.algebra.decomposition import Decomposed, LShaped
from scheduler.algebra.layout import Layout
from scheduler.algebra.problem import Problem, Solution
from scheduler.algebra.program import Program
from scheduler.algebra.reading import Reader, add_costs
from scheduler.algebra.stage import Role, Stage
from scheduler.assets.wind import WIND
from scheduler.planning.prices import nodal_prices
from scheduler.planning.risk import add_tail_cost, add_value_at_risk
from scheduler.planning.task import Task, stage_inputs
from scheduler.planning.terminal_values import guide_of
from scheduler.schema.base import Key
from scheduler.schema.errors import Infeasible
from scheduler.schema.results import Array, Later, Risk, Scenarios, Schedule, State, Table
from scheduler.schema.settings import SolverSettings
from scheduler.system.model import build_stage, opening_state
from scheduler.system.reserve_rule import add_reserve_rule
from scheduler.system.system import System

KEPT_PROBLEMS = 3
STARTING_SCENARIOS = 10
"""The L-shaped method starts from the plan for this many."""
REHEARSED_WINDS = (0.3, 1.7)
"""The lowest and highest scenario of a rehearsal, against the typical day."""


class _Shape(NamedTuple):
    steps: int
    later_steps: int
    scenario_count: int
    risk: Risk | None
    wary: bool


class Solved(NamedTuple):
    """A schedule, and a way to the programme behind it."""

    schedule: Schedule
    model: Callable[[], tuple[Layout, Program]]


class Planner:
    """Schedules days of one system. A plan depends on its arguments alone, never on the plans before it."""

    def __init__(
        self,
        system: System,
        step_minutes: int,
        settings: SolverSettings,
        typical: Table | None = None,
        on_solved: Callable[[Solved], None] | None = None,
    ) -> None:
        """`typical`, the inputs of any ordinary day, makes solves quicker. `on_solved` is told of each plan,
        and has the later days kept with it.
        """
        self.step_minutes, self._on_solved = step_minutes, on_solved
        self.system, self.settings, self._typical = system, settings, typical
        self._problems: dict[_Shape, tuple[Problem, list[Reader]]] = {}

    def plan(self, task: Task, summary: Callable[[], Scenarios] | None = None, afresh: bool = True) -> Schedule:
        """Minimise the cost of the day and the later ones; with scenarios, the expected cost (eq. 1).

        If the scenarios are many, `summary` may give a few to start from. Unless `afresh`, the solver goes on from the
        plan before, which is quicker where only the prices differ.
        """
        task, solved = (
            replace(task, risk=task.risk if task.scenarios and task.risk and task.risk.weight else None),
            None,
        )
        if task.scenarios and self.decomposes(len(task.probabilities), task.risk):
            solved = self._refine(
                task, *self._solve(replace(task, scenarios=summary() if summary else _thinned(task.scenarios)))
            )
        if solved is None:
            schedule, solution = self._solve(task, afresh)
            solved = Solved(schedule, lambda: (solution.layout, solution.program))
        if self._on_solved:
            self._on_solved(solved)
        return solved.schedule

    def _solve(self, task: Task, afresh: bool = True) -> tuple[Schedule, Solution]:
        later_steps, count = (
            len(task.later.hours_left) if task.later else 0,
            len(task.probabilities) if task.scenarios else 0,
        )
        wary = bool(count) and task.surprise_mw is not None
        problem, readers = self._problem(_Shape(len(task.inputs.matrix), later_steps, count, task.risk, wary))
        if afresh:
            problem.restart()
        solution = problem.solve(*stage_inputs(self.system, problem.stages, task))
        duals, day = solution.duals(), 1 if count else 0
        schedule = _schedule(solution, solution.layout.by_row(duals)[day], readers[: day + 1], task.probabilities)
        later = readers[-1].table(solution.cells[-1], np.ones(1)) if later_steps and self._on_solved else None
        return replace(schedule, guide=guide_of(solution, duals, self.system), later=later), solution

    def decomposes(self, scenario_count: int, risk: Risk | None) -> bool:
        system, settings = self.system, self.settings
        linear = not any(unit.commitment for unit in system.units) and system.heat.flow != "variable"
        linear = linear and not (system.gas.packed or system.heat.delayed)
        many = scenario_count >= settings.decompose_from_scenarios
        return many and linear and not risk and settings.formulation == "fast"

    def _refine(self, task: Task, rough: Schedule, start: Solution) -> Solved | None:
        """By the L-shaped method. What the later days make of a state is taken from the `rough` plan."""
        if start.stats.solver_calls > 1:  # it needed repairs, so the recourse is not linear today
            return None
        steps, first, wary = len(task.inputs.matrix), self.stage(Role.FIRST), task.surprise_mw is not None
        method = LShaped(first, self.stage(Role.SCENARIO, None, wary), steps, self.settings)
        if rough.guide and task.later:
            closing = {
                (name, f"{each} worth"): rough.guide[name, f"{each} most"][-1] for name, each in method.stages[1].states
            }
            task = replace(task, later=None, closing=closing)
        arrays, _ = stage_inputs(self.system, method.stages, task)
        found = method.solve(arrays, task.probabilities, start.values[: start.layout.blocks[0].column_count])
        if found is None:
            return None

        def extensive_form() -> tuple[Layout, Program]:
            stages = [first, self.stage(Role.SCENARIO, first, wary)]
            layout = Layout(stages, [1, len(task.probabilities)], [steps, steps], exact=False)
            return layout, layout.program(*stage_inputs(self.system, stages, task))

        schedule = _schedule(found, found.duals, [Reader(stage) for stage in method.stages], task.probabilities)
        return Solved(
            replace(schedule, stats=found.stats + start.stats, guide=rough.guide, later=rough.later), extensive_form
        )

    def assess(self, schedule: Schedule, inputs: Table, opening: State, scenarios: Scenarios) -> Array:
        """The objective in each scenario if the day is run at its best under the schedule's commitments."""
        problem = Problem([self.stage(Role.SCENARIO)], [1], [len(inputs.matrix)], self.settings)
        objectives = []
        for index in range(len(scenarios.probabilities)):
            course = {key: values[index] for key, values in scenarios.series.items()}
            day = Table.of({**inputs, **course, **schedule.commitments})
            objectives.append(problem.solve(*stage_inputs(self.system, problem.stages, Task(day, opening))).objective)
        return np.array(objectives) + sum(schedule.committed_costs.values())

    def _problem(self, shape: _Shape) -> tuple[Problem, list[Reader]]:
        entry = self._problems.pop(shape, None) or self._build(shape)
        self._problems = dict([*self._problems.items(), (shape, entry)][-KEPT_PROBLEMS:])
        return entry

    def _build(self, shape: _Shape) -> tuple[Problem, list[Reader]]:
        steps, later_steps, count, risk, wary = shape
        stages = [self.stage(Role.FIRST if count else Role.PLAN)]
        threshold = add_value_at_risk(stages[0], risk) if risk else None
        stages += [self.stage(Role.SCENARIO, stages[0], wary)] if count else []
        if risk and threshold:
            add_tail_cost(stages[1], risk, threshold)
        stages += [self.stage(Role.LATER)] if later_steps else []
        for stage in stages:
            if stage.role in (Role.PLAN, Role.LATER):
                add_reserve_rule(stage)
        copies = [count if stage.role is Role.SCENARIO else 1 for stage in stages]
        lengths = [later_steps if stage.role is Role.LATER else steps for stage in stages]
        problem = Problem(stages, copies, lengths, self.settings)
        if self._typical is not None:
            self._rehearse(problem, self._typical, shape)
        return problem, [Reader(stage) for stage in stages]

    def _rehearse(self, problem: Problem, typical: Table, shape: _Shape) -> None:
        steps, later_steps, count, *_ = shape
        day, rest = (
            Table(typical.columns, typical.matrix[np.arange(each) % len(typical.matrix)]) for each in shape[:2]
        )
        spread = np.linspace(*REHEARSED_WINDS, count)[:, None]
        winds = {key: spread * day[key] for key in self.system.keys_of(WIND)}
        scenarios = Scenarios(winds, np.full(count, 1 / count)) if count else None
        hours_left = np.arange(later_steps)[::-1] % steps * self.step_minutes / 60
        later = Later(rest, hours_left, np.zeros(later_steps)) if later_steps else None
        with suppress(Infeasible):  # it is not a day that anyone asked for
            opening = opening_state(self.system)
            problem.rehearse(*stage_inputs(self.system, problem.stages, Task(day, opening, scenarios, later=later)))

    def stage(self, role: Role, first: Stage | None = None, wary: bool = False) -> Stage:
        return build_stage(self.system, role, self.step_minutes, self.settings, first, wary)


def _schedule(
    found: Solution | Decomposed, duals: Mapping[Key, Array], readers: list[Reader], probabilities: Array
) -> Schedule:
    """`readers` are those of the day's own stages."""
    first, last = found.cells[0], found.cells[len(readers) - 1]
    committed_costs = readers[0].committed_costs(first)
    return Schedule(
        commitments=readers[0].commitments(first),
        expected=readers[-1].table(last, probabilities),
        prices=nodal_prices(duals, readers[-1].stage, last.inputs[: len(first.inputs)]),
        committed_costs=committed_costs,
        expected_costs=add_costs(committed_costs, readers[-1].costs(last, probabilities)),
        objective=found.objective,
        stats=found.stats,
    )


def _thinned(scenarios: Scenarios) -> Scenarios:
    some = slice(None, None, -(-len(scenarios.probabilities) // STARTING_SCENARIOS))
    series = {key: values[some] for key, values in scenarios.series.items()}
    count = len(scenarios.probabilities[some])
    return Scenarios(series, np.full(count, 1 / count))
