"""The day-ahead problem, on one forecast or in two stages."""

from collections.abc import Callable
from contextlib import suppress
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
from scheduler.model import build_stage, opening_state
from scheduler.prices import nodal_prices
from scheduler.reserve_rule import add_reserve_rule
from scheduler.results import Array, Reserve, Risk, Scenarios, Schedule, State, Table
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
    scenario_count: int
    risk: Risk | None


class Solved(NamedTuple):
    """A schedule and the programme behind it."""

    schedule: Schedule
    layout: Layout
    program: Program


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
        """`typical`, the inputs of any ordinary day, makes solves quicker. `on_solved` is told of each plan."""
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
        summary: Callable[[], Scenarios] | None = None,
    ) -> Schedule:
        """Minimise the cost of the day in `inputs`, or with scenarios the expected cost of both stages (eq. 1).

        `reserve` applies without scenarios, and `risk` with them. If they are many, `summary` may give a few that
        stand for them, to start from.
        """
        probabilities = scenarios.probabilities if scenarios else np.ones(1)
        shape = _Shape(
            len(inputs.matrix), len(probabilities) if scenarios else 0, risk if risk and risk.weight else None
        )
        if scenarios and self.decomposes(shape.scenario_count, shape.risk):
            few = summary() if summary else _thinned(scenarios)
            if schedule := self._plan_decomposed(inputs, opening, scenarios, few):
                if self._on_solved:
                    self._on_solved(Solved(schedule, *self._extensive_form(inputs, opening, scenarios)))
                return schedule
        solution, readers = self._solve(shape, inputs, opening, scenarios, reserve)
        schedule = self._schedule(solution, solution.duals(), readers, probabilities)
        if self._on_solved:
            self._on_solved(Solved(schedule, solution.layout, solution.program))
        return schedule

    def _extensive_form(self, inputs: Table, opening: State, scenarios: Scenarios) -> tuple[Layout, Program]:
        """Of a decomposed problem, which has needed no repair."""
        stages = self._two_stages(None)
        layout = Layout(stages, [1, len(scenarios.probabilities)], len(inputs.matrix), exact=False)
        return layout, layout.program(*stage_inputs(self.system, stages, inputs, opening, scenarios))

    def _solve(
        self, shape: _Shape, inputs: Table, opening: State, scenarios: Scenarios | None, reserve: Reserve | None = None
    ) -> tuple[Solution, list[Reader]]:
        problem, readers = self._problem(shape)
        problem.restart()
        return problem.solve(*stage_inputs(self.system, problem.stages, inputs, opening, scenarios, reserve)), readers

    def decomposes(self, scenario_count: int, risk: Risk | None) -> bool:
        system, settings = self.system, self._settings
        linear = not any(unit.commitment for unit in system.units) and system.heat.flow != "variable"
        many = scenario_count >= settings.decompose_from_scenarios
        return many and linear and not risk and settings.formulation == "fast"

    def _plan_decomposed(self, inputs: Table, opening: State, scenarios: Scenarios, few: Scenarios) -> Schedule | None:
        steps = len(inputs.matrix)
        start, _ = self._solve(_Shape(steps, len(few.probabilities), None), inputs, opening, few)
        if start.stats.solver_calls > 1:  # it needed repairs, so the recourse is not linear today
            return None
        method = LShaped(self._stage(Role.FIRST), self._stage(Role.SCENARIO), steps, self._settings)
        arrays, _ = stage_inputs(self.system, method.stages, inputs, opening, scenarios)
        found = method.solve(arrays, scenarios.probabilities, start.values[: start.layout.blocks[0].column_count])
        if found is None:
            return None
        found = found._replace(stats=found.stats + start.stats)
        return self._schedule(found, [found.duals], [Reader(stage) for stage in method.stages], scenarios.probabilities)

    def _schedule(
        self, found: Solution | Decomposed, duals: list[dict[Key, Array]], readers: list[Reader], probabilities: Array
    ) -> Schedule:
        first, last = found.cells[0], found.cells[-1]
        committed_costs = readers[0].committed_costs(first)
        return Schedule(
            commitments=readers[0].commitments(first),
            expected=readers[-1].table(last, probabilities),
            prices=nodal_prices(duals, readers[0].stage, first.inputs),
            committed_costs=committed_costs,
            expected_costs=add_costs(committed_costs, readers[-1].costs(last, probabilities)),
            objective=found.objective,
            stats=found.stats,
        )

    def assess(self, schedule: Schedule, inputs: Table, opening: State, scenarios: Scenarios) -> Array:
        """The objective in each scenario if the day is run at its best under the schedule's commitments."""
        problem = Problem([self._stage(Role.SCENARIO)], [1], len(inputs.matrix), self._settings)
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
        steps, count, risk = shape
        stages = self._two_stages(risk) if count else [self._stage(Role.PLAN)]
        if not count:
            add_reserve_rule(stages[0])
        problem = Problem(stages, [1, count][: len(stages)], steps, self._settings)
        if self._typical is not None:
            day = Table(self._typical.columns, self._typical.matrix[np.arange(steps) % len(self._typical.matrix)])
            spread = np.linspace(*REHEARSED_WINDS, count)[:, None]
            winds = {key: spread * day[key] for key in self.system.keys_of(WIND)}
            scenarios = Scenarios(winds, np.full(count, 1 / count)) if count else None
            with suppress(Infeasible):  # it is not a day that anyone asked for
                problem.rehearse(*stage_inputs(self.system, problem.stages, day, opening_state(self.system), scenarios))
        return problem, [Reader(stage) for stage in stages]

    def _two_stages(self, risk: Risk | None) -> list[Stage]:
        first = self._stage(Role.FIRST)
        if risk is None:
            return [first, self._stage(Role.SCENARIO, first)]
        threshold = add_value_at_risk(first, risk)
        second = self._stage(Role.SCENARIO, first)
        add_tail_cost(second, risk, threshold)
        return [first, second]

    def _stage(self, role: Role, first: Stage | None = None) -> Stage:
        return build_stage(self.system, role, self.step_minutes, self._settings, first)


def _thinned(scenarios: Scenarios) -> Scenarios:
    some = slice(None, None, -(-len(scenarios.probabilities) // STARTING_SCENARIOS))
    series = {key: values[some] for key, values in scenarios.series.items()}
    count = len(scenarios.probabilities[some])
    return Scenarios(series, np.full(count, 1 / count))
