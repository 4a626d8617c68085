"""Names the limits that left demand unserved, or energy with nowhere to go."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.algebra.backends.highs import Highs
from scheduler.algebra.problem import Solution
from scheduler.algebra.rounding import held
from scheduler.schema.base import CARRIERS, Key
from scheduler.schema.settings import SolverSettings

NOTICEABLE_MW = 1e-4
NODAL_SLACKS = tuple(f"{carrier}_{kind}_mw" for kind in ("unserved", "dumped") for carrier in CARRIERS)
SHOWN = 4


class Emergency(NamedTuple):
    """A slack in one cell of a real-time solution."""

    slack: Key
    size_mw: float
    solution: Solution
    cell: int

    def limits(self) -> tuple[str, ...]:
        """Minimise this slack alone, with no other allowed to grow. What then has a dual value is in the way."""
        program, block = held(self.solution.program, self.solution.values), self.solution.layout.blocks[0]
        slacks = block.columns[:, list(block.stage.slacks.values())].ravel()
        cost, upper = np.zeros(len(program.cost)), program.upper.copy()
        cost[block.columns[self.cell, block.stage.slacks[self.slack]]] = 1
        upper[slacks] = self.solution.values[slacks] + NOTICEABLE_MW / len(slacks)
        solver = Highs(SolverSettings())
        outcome = solver.solve(replace(program, cost=cost, upper=upper))
        if outcome is None:
            return ()
        if outcome.objective < self.size_mw / 100:
            return ("no limit, but its price is lower than the cost of avoiding it",)
        duals = solver.duals()
        reduced = cost - program.matrix.T @ duals
        reduced[slacks] = 0
        flows = {
            key: values[0] for law in block.stage.laws for key, values in law.recover(self.solution.cells[0]).items()
        }
        found: list[tuple[int, str]] = []
        for column in np.flatnonzero(np.abs(reduced) > 1e-7):
            cell, at = divmod(int(column), len(block.variables))
            owner, quantity = block.variables[at].key
            if quantity == "change of flow":
                flow = "flow_kg_s" if (owner, "flow_kg_s") in flows else "exchanger_flow_kg_s"
                found.append((cell, f"{owner}: {flow} is at its limit of {flows[owner, flow]:.4g}"))
            elif (value := outcome.values[column]) or reduced[column] < 0 or quantity.endswith("_mwh"):
                found.append((cell, f"{owner}: {quantity} is at its limit of {value:z.4g}"))
        for row in np.flatnonzero((np.abs(duals) > 1e-7) & (program.row_lower < program.row_upper)):
            cell, at = divmod(int(row), len(block.rows))
            found.append(
                (cell, ": ".join(block.rows[at].key)) if row < block.row_count else (self.cell, "gas pressures")
            )
        found.sort(key=lambda each: (each[0] - self.cell) % block.steps)
        named = dict.fromkeys(text for _, text in found if ": opening " not in text)
        return tuple(named)[:SHOWN] or (
            f"nothing there can {'supply' if 'unserved' in self.slack[1] else 'take'} more",
        )
