"""The day-ahead problem, on one forecast or in two stages."""

from collections.abc import Mapping

import numpy as np

from scheduler.algebra.problem import Problem, new_inputs, open_from
from scheduler.algebra.reading import Reader, add_costs
from scheduler.algebra.stage import Role, Stage
from scheduler.assets.store import target_mwh
from scheduler.model import build_stage, opening_state
from scheduler.results import Array, Scenarios, Schedule, State, Table
from scheduler.settings import SolverSettings
from scheduler.system.system import Key, System

KEPT_PROBLEMS = 3


class Planner:
    """Schedules days of one system. A plan depends on its arguments alone, never on the plans before it."""

    def __init__(
        self, system: System, step_minutes: int, settings: SolverSettings, typical: Table | None = None
    ) -> None:
        """`typical`, the inputs of any ordinary day, makes solves quicker."""
        self._system, self._step_minutes, self._settings, self._typical = system, step_minutes, settings, typical
        self._problems: dict[tuple[int, int], tuple[Problem, list[Reader]]] = {}

    def plan(self, inputs: Table, opening: State, scenarios: Scenarios | None = None) -> Schedule:
        """Minimise the cost of the day in `inputs`, or with scenarios the expected cost of both stages (eq. 1)."""
        problem, readers = self._problem(len(inputs.matrix), len(scenarios.probabilities) if scenarios else 0)
        problem.restart()
        solution = problem.solve(*self._arguments(problem, inputs, opening, scenarios))
        first, last = solution.cells[0], solution.cells[-1]
        probabilities = scenarios.probabilities if scenarios else np.ones(1)
        committed_costs = readers[0].committed_costs(first)
        return Schedule(
            commitments=readers[0].commitments(first),
            expected=readers[-1].table(last, probabilities),
            committed_costs=committed_costs,
            expected_costs=add_costs(committed_costs, readers[-1].costs(last, probabilities)),
            objective=solution.objective,
            stats=solution.stats,
        )

    def _problem(self, steps: int, scenario_count: int) -> tuple[Problem, list[Reader]]:
        shape = (steps, scenario_count)
        entry = self._problems.pop(shape, None) or self._build(*shape)
        self._problems = dict([*self._problems.items(), (shape, entry)][-KEPT_PROBLEMS:])
        return entry

    def _build(self, steps: int, scenario_count: int) -> tuple[Problem, list[Reader]]:
        if scenario_count:
            first = self._stage(Role.FIRST)
            problem = Problem([first, self._stage(Role.SCENARIO, first)], [1, scenario_count], steps, self._settings)
        else:
            problem = Problem([self._stage(Role.PLAN)], [1], steps, self._settings)
        if self._typical is not None:
            day = Table(self._typical.columns, self._typical.matrix[np.arange(steps) % len(self._typical.matrix)])
            spread = np.linspace(0.8, 1.2, scenario_count)[:, None]
            winds = {key: spread * day[key] for key in day if key[1] == "available_mw"}
            scenarios = Scenarios(winds, np.full(scenario_count, 1 / scenario_count)) if scenario_count else None
            problem.rehearse(*self._arguments(problem, day, opening_state(self._system), scenarios))
        return problem, [Reader(stage) for stage in problem.stages]

    def _stage(self, role: Role, first: Stage | None = None) -> Stage:
        return build_stage(self._system, role, self._step_minutes, self._settings, first)

    def _arguments(
        self, problem: Problem, inputs: Table, opening: State, scenarios: Scenarios | None
    ) -> tuple[list[Array], list[Array | None]]:
        steps = problem.steps
        at_end = np.arange(steps) == steps - 1
        known: Mapping[Key, Array] = {
            **inputs,
            **{(store.name, "target_mwh"): target_mwh(store) * at_end for store in self._system.stores},
        }
        arrays = [new_inputs(problem.stages[0], 1, steps, known)]
        weights: list[Array | None] = [None]
        if scenarios:
            arrays.append(new_inputs(problem.stages[1], problem.copies[1], steps, {**known, **scenarios.series}))
            weights.append(np.repeat(scenarios.probabilities, steps))
        for stage, array in zip(problem.stages, arrays, strict=True):
            open_from(stage, array, slice(None, None, steps), opening)
        return arrays, weights
