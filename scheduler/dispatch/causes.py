"""Names the limits that left demand unserved, or energy with nowhere to go."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.algebra.backends.highs import Highs
from scheduler.algebra.problem import Solution
from scheduler.algebra.program import Program
from scheduler.algebra.rounding import with_binaries_fixed
from scheduler.algebra.slacks import SlackKind
from scheduler.algebra.stage import Stage
from scheduler.schema.base import NOTICEABLE_MW, Carrier, Key
from scheduler.schema.results import Array
from scheduler.schema.settings import SolverSettings

SHOWN = 4
DUAL_NOISE = 1e-7


class Emergencies:
    """The peak of each kind of unserved and dumped energy in one day."""

    def __init__(self, stage: Stage) -> None:
        self._slacks = {key: each for key, each in stage.slacks.items() if each.kind is not SlackKind.BREACH}
        self._peaks: dict[tuple[Carrier, SlackKind], _Emergency] = {}

    def watch(self, solution: Solution, cell: int) -> None:
        """`cell` is the step that happens."""
        values = solution.cells[0].values[0]
        for key, (kind, carrier, variable) in self._slacks.items():
            peak = self._peaks.get((carrier, kind))
            if values[variable] > (peak.size_mw if peak else NOTICEABLE_MW):
                self._peaks[carrier, kind] = _Emergency(key, values[variable], solution, cell)

    def causes(self) -> dict[Key, tuple[str, ...]]:
        return {peak.key: peak.limits() for peak in self._peaks.values()}


class _Emergency(NamedTuple):
    """A slack in one cell of a real-time solution."""

    key: Key
    size_mw: float
    solution: Solution
    cell: int

    def limits(self) -> tuple[str, ...]:
        """Minimise this slack alone, with no other allowed to grow. What then has a dual value is in the way."""
        block = self.solution.layout.blocks[0]
        slack = block.stage.slacks[self.key]
        slack_columns = block.columns[:, [each.variable for each in block.stage.slacks.values()]].ravel()
        program = with_binaries_fixed(self.solution.program, self.solution.values)
        cost = np.zeros(len(program.cost))
        cost[block.columns[self.cell, slack.variable]] = 1
        upper = program.upper.copy()
        upper[slack_columns] = self.solution.values[slack_columns] + NOTICEABLE_MW / len(slack_columns)
        solver = Highs(SolverSettings())
        outcome = solver.solve(replace(program, cost=cost, upper=upper))
        if outcome is None:
            return ()
        if outcome.objective < self.size_mw / 100:
            return ("no limit, but its price is lower than the cost of avoiding it",)

        duals = solver.duals()
        reduced_costs = cost - program.matrix.T @ duals
        reduced_costs[slack_columns] = 0
        found = self._binding_bounds(reduced_costs, outcome.values) + self._binding_rows(duals, program)
        found.sort(key=lambda each: (each[0] - self.cell) % block.steps)
        named = tuple(dict.fromkeys(text for _, text in found))
        verb = "supply" if slack.kind is SlackKind.UNSERVED else "take"
        return named[:SHOWN] or (f"nothing there can {verb} more",)

    def _binding_bounds(self, reduced_costs: Array, values: Array) -> list[tuple[int, str]]:
        block = self.solution.layout.blocks[0]
        stage = block.stage
        openings = {each.opening for each in stage.states.values()}
        levels = {each.variable for each in stage.states.values() if each.has_target}
        derived: dict[Key, Array] = {}
        for derive in stage.hooks.derived_reports:
            derived |= derive(self.solution.cells[0])

        found = []
        for cell, variable in np.argwhere(block.columns >= 0).tolist():
            column = block.columns[cell, variable]
            if abs(reduced_costs[column]) <= DUAL_NOISE or variable in openings:
                continue
            if key := stage.step_variables.get(variable):
                found.append((cell, f"{key[0]}: {key[1]} is at its limit of {derived[key][0]:.4g}"))
            elif values[column] or reduced_costs[column] < 0 or variable in levels:  # a flow at zero explains nothing
                owner, quantity = stage.variables[variable - stage.first_variable].key
                found.append((cell, f"{owner}: {quantity} is at its limit of {values[column]:z.4g}"))
        return found

    def _binding_rows(self, duals: Array, program: Program) -> list[tuple[int, str]]:
        block = self.solution.layout.blocks[0]
        found = []
        for row in np.flatnonzero((np.abs(duals) > DUAL_NOISE) & (program.row_lower < program.row_upper)).tolist():
            if row < block.row_count:
                cell, position = divmod(row, len(block.rows))
                found.append((cell, ": ".join(block.rows[position].key)))
            else:  # a cut
                found.append((self.cell, "gas pressures"))
        return found
