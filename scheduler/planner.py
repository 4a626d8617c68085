"""The day-ahead problem, on one forecast or in two stages."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.algebra.layout import Layout
from scheduler.algebra.problem import Problem, Solution
from scheduler.algebra.program import Program
from scheduler.algebra.reading import Reader, add_costs
from scheduler.algebra.stage import Role, Stage
from scheduler.assets.wind import WIND
from scheduler.decomposition import Decomposed, LShaped
from scheduler.errors import Infeasible
from scheduler.guide import guide_of
from scheduler.model import build_stage, opening_state
from scheduler.prices import nodal_prices
from scheduler.reserve_rule import add_reserve_rule
from scheduler.results import Array, Later, Reserve, Risk, Scenarios, Schedule, State, Table
from scheduler.risk import add_tail_cost, add_value_at_risk
from scheduler.schema.base import Key
from scheduler.settings import SolverSettings
from scheduler.stage_inputs import stage_inputs
from scheduler.system import System

KEPT_PROBLEMS = 3
STARTING_SCENARIOS = 10
"""The L-shaped method starts from the plan for this many."""
REHEARSED_WINDS = (0.8, 1.2)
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
        self.system, self._settings, self._typical = system, settings, typical
        self._problems: dict[_Shape, tuple[Problem, list[Reader]]] = {}

    def plan(
        self,
        inputs: Table,
        opening: State,
        scenarios: Scenarios | None = None,
        *,
        reserve: Reserve | None = None,
        risk: Risk | None = None,
        later: Later | None = None,
        surprise_mw: Array | None = None,
        summary: Callable[[], Scenarios] | None = None,
    ) -> Schedule:
        """Minimise the cost of the day in `inputs` and the `later` ones; with scenarios, the expected cost (eq. 1).

        `reserve` applies without scenarios, and `risk` and `surprise_mw` with them. If they are many, `summary`
        may give a few that stand for them, to start from.
        """
        risk, solved = risk if scenarios and risk and risk.weight else None, None
        if scenarios and self.decomposes(len(scenarios.probabilities), risk):
            start = self._solve(
                inputs, opening, summary() if summary else _thinned(scenarios), None, None, later, surprise_mw
            )
            solved = self._refine(*start, inputs, opening, scenarios, surprise_mw)
        if solved is None:
            schedule, solution = self._solve(inputs, opening, scenarios, reserve, risk, later, surprise_mw)
            solved = Solved(schedule, lambda: (solution.layout, solution.program))
        if self._on_solved:
            self._on_solved(solved)
        return solved.schedule

    def _solve(
        self,
        inputs: Table,
        opening: State,
        scenarios: Scenarios | None,
        reserve: Reserve | None,
        risk: Risk | None,
        later: Later | None,
        surprise_mw: Array | None,
    ) -> tuple[Schedule, Solution]:
        probabilities = scenarios.probabilities if scenarios else np.ones(1)
        shape = _Shape(
            len(inputs.matrix),
            len(later.hours_left) if later else 0,
            len(probabilities) if scenarios else 0,
            risk,
            surprise_mw is not None,
        )
        problem, readers = self._problem(shape)
        problem.restart()
        solution = problem.solve(
            *stage_inputs(self.system, problem.stages, inputs, opening, scenarios, reserve, later, None, surprise_mw)
        )
        duals, day = solution.duals(), 1 if scenarios else 0
        schedule = _schedule(solution, solution.layout.by_row(duals)[day], readers[: day + 1], probabilities)
        ahead = readers[-1].table(solution.cells[-1], np.ones(1)) if later and self._on_solved else None
        return replace(schedule, guide=guide_of(solution, duals, self.system), later=ahead), solution

    def decomposes(self, scenario_count: int, risk: Risk | None) -> bool:
        system, settings = self.system, self._settings
        linear = not any(unit.commitment for unit in system.units) and system.heat.flow != "variable"
        many = scenario_count >= settings.decompose_from_scenarios
        return many and linear and not risk and settings.formulation == "fast"

    def _refine(
        self,
        rough: Schedule,
        start: Solution,
        inputs: Table,
        opening: State,
        scenarios: Scenarios,
        surprise_mw: Array | None,
    ) -> Solved | None:
        """By the L-shaped method. What the later days make of a state is taken from the `rough` plan."""
        if start.stats.solver_calls > 1:  # it needed repairs, so the recourse is not linear today
            return None
        steps, first, closing = len(inputs.matrix), self._stage(Role.FIRST), None
        method = LShaped(first, self._stage(Role.SCENARIO, None, surprise_mw is not None), steps, self._settings)
        if rough.guide and start.layout.blocks[-1].stage.role is Role.LATER:
            closing = {
                (name, f"{each} worth"): rough.guide[name, f"{each} most"][-1] for name, each in method.stages[1].states
            }
        arrays, _ = stage_inputs(
            self.system, method.stages, inputs, opening, scenarios, None, None, closing, surprise_mw
        )
        found = method.solve(arrays, scenarios.probabilities, start.values[: start.layout.blocks[0].column_count])
        if found is None:
            return None

        def extensive_form() -> tuple[Layout, Program]:
            stages = [first, self._stage(Role.SCENARIO, first, surprise_mw is not None)]
            layout = Layout(stages, [1, len(scenarios.probabilities)], [steps, steps], exact=False)
            return layout, layout.program(
                *stage_inputs(self.system, stages, inputs, opening, scenarios, None, None, closing, surprise_mw)
            )

        schedule = _schedule(found, found.duals, [Reader(stage) for stage in method.stages], scenarios.probabilities)
        return Solved(
            replace(schedule, stats=found.stats + start.stats, guide=rough.guide, later=rough.later), extensive_form
        )

    def assess(self, schedule: Schedule, inputs: Table, opening: State, scenarios: Scenarios) -> Array:
        """The objective in each scenario if the day is run at its best under the schedule's commitments."""
        problem = Problem([self._stage(Role.SCENARIO)], [1], [len(inputs.matrix)], self._settings)
        objectives = []
        for index in range(len(scenarios.probabilities)):
            course = {key: values[index] for key, values in scenarios.series.items()}
            day = Table.of({**inputs, **course, **schedule.commitments})
            objectives.append(problem.solve(*stage_inputs(self.system, problem.stages, day, opening)).objective)
        return np.array(objectives) + sum(schedule.committed_costs.values())

    def _problem(self, shape: _Shape) -> tuple[Problem, list[Reader]]:
        entry = self._problems.pop(shape, None) or self._build(shape)
        self._problems = dict([*self._problems.items(), (shape, entry)][-KEPT_PROBLEMS:])
        return entry

    def _build(self, shape: _Shape) -> tuple[Problem, list[Reader]]:
        steps, later_steps, count, risk, wary = shape
        stages = [self._stage(Role.FIRST if count else Role.PLAN)]
        threshold = add_value_at_risk(stages[0], risk) if risk else None
        stages += [self._stage(Role.SCENARIO, stages[0], wary)] if count else []
        if risk and threshold:
            add_tail_cost(stages[1], risk, threshold)
        stages += [self._stage(Role.LATER)] if later_steps else []
        for stage in stages:
            if stage.role in (Role.PLAN, Role.LATER):
                add_reserve_rule(stage)
        copies = [count if stage.role is Role.SCENARIO else 1 for stage in stages]
        lengths = [later_steps if stage.role is Role.LATER else steps for stage in stages]
        problem = Problem(stages, copies, lengths, self._settings)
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
            problem.rehearse(*stage_inputs(self.system, problem.stages, day, opening, scenarios, later=later))

    def _stage(self, role: Role, first: Stage | None = None, wary: bool = False) -> Stage:
        return build_stage(self.system, role, self.step_minutes, self._settings, first, wary)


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
