"""The factor on a binary that switches a flow off.

A solver takes 1e-7 for zero, so a limit of 1e7 MW, meant as none, would let a unit that is off give 1 MW.
"""

from dataclasses import dataclass

import numpy as np

from scheduler.algebra.cells import Cells, Law
from scheduler.algebra.expression import ONE, Expression, Value
from scheduler.algebra.reading import Evaluator
from scheduler.algebra.stage import Named, Role, Stage
from scheduler.schema.results import Array

HARMLESS_MW, FIRST_MW = 1e3, 1e9
ROOM = 100.0


def reach(stage: Stage, owner: Named, most_mw: Value, when: Expression | None = None) -> Value:
    """`most_mw`, or if that is huge, a hundred times the largest flow of a first solve."""
    if not isinstance(most_mw, Expression) and most_mw <= HARMLESS_MW:
        return most_mw
    if stage.role in (Role.FIRST, Role.BOUND):  # the scenarios keep it whole; a bound need not
        return stage.derive(np.minimum, most_mw, FIRST_MW)
    factor = stage.input(owner, f"reach {len(stage.inputs)}", report=False)
    stage.laws.append(_Reach(stage, factor.index, Expression.of(most_mw), ONE if when is None else when.index))
    return stage.derive(np.minimum, most_mw, factor)


@dataclass
class _Reach(Law):
    stage: Stage
    factor: int
    most_mw: Expression
    switch: int

    def prepare(self, inputs: Array) -> None:
        inputs[:, self.factor] = FIRST_MW

    def repair(self, cells: Cells, round_number: int) -> bool:
        most_mw = self.most_mw.at(cells.inputs).max()
        if (
            most_mw <= HARMLESS_MW
            or cells.inputs[:, self.factor].min() < FIRST_MW
            or not cells.inputs[:, self.switch].any()
        ):
            return False
        flows = Evaluator([self.stage.reports[key] for each in self.stage.flows.values() for key in each])(cells)
        enough_mw = max(ROOM * float(np.abs(flows).max()), HARMLESS_MW)
        cells.inputs[:, self.factor] = enough_mw
        return bool(enough_mw < most_mw)
