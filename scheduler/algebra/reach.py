"""The factor on a binary that switches a flow off.

A solver takes 1e-7 for zero, so a limit of 1e7 MW, meant as none, would let a unit that is off give 1 MW.
"""

from dataclasses import dataclass

import numpy as np

from scheduler.algebra.expression import ONE, Expression, Value
from scheduler.algebra.law import Cells, Law
from scheduler.algebra.reading import Evaluator
from scheduler.algebra.stage import Named, Stage
from scheduler.results import Array

HARMLESS_MW, FIRST_MW = 1e3, 1e9
ROOM = 100.0


def reach(stage: Stage, owner: Named, most_mw: float, when: Expression | None = None) -> Value:
    """`most_mw`, or if that is huge, a hundred times the largest flow of a first solve."""
    if most_mw <= HARMLESS_MW:
        return most_mw
    factor = stage.input(owner, f"reach {len(stage.inputs)}", report=False)
    stage.laws.append(_Reach(stage, factor.index, min(most_mw, FIRST_MW), ONE if when is None else when.index))
    return factor


@dataclass
class _Reach(Law):
    stage: Stage
    factor: int
    most_mw: float
    switch: int

    def prepare(self, inputs: Array) -> None:
        inputs[:, self.factor] = self.most_mw

    def repair(self, cells: Cells, round_number: int) -> bool:
        if (cells.inputs[:, self.factor] < self.most_mw).any() or not cells.inputs[:, self.switch].any():
            return False
        flows = Evaluator([self.stage.reports[key] for each in self.stage.flows.values() for key in each])(cells)
        enough_mw = max(ROOM * float(np.abs(flows).max()), HARMLESS_MW)
        cells.inputs[:, self.factor] = min(enough_mw, self.most_mw)
        return enough_mw < self.most_mw
