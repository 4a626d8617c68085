"""The big-M on a binary that switches a flow off.

A solver takes 1e-7 for zero, so a limit of 1e7 MW, meant as none, would let a unit that is off give 1 MW.
"""

import numpy as np

from scheduler.algebra.cells import Cells
from scheduler.algebra.expression import ONE, Expression, Value
from scheduler.algebra.reading import Evaluator
from scheduler.algebra.stage import Role, Stage
from scheduler.schema.results import Array

HARMLESS_MW = 1e3
FIRST_MW = 1e9
MARGIN = 100.0


def big_m(stage: Stage, max_mw: Value, when: Expression | None = None) -> Value:
    """`max_mw`, or if that is huge, a hundred times the largest flow of a first solve."""
    if not isinstance(max_mw, Expression) and max_mw <= HARMLESS_MW:
        return max_mw
    if stage.role is Role.FIRST:  # the scenarios keep the binary exact
        return stage.derive(np.minimum, max_mw, FIRST_MW)
    size_mw = stage.inputs.unnamed()
    switch = ONE if when is None else when.index

    def reset(inputs: Array) -> None:
        inputs[:, size_mw.index] = FIRST_MW

    def fit(cells: Cells) -> bool:
        limit_mw = Expression.of(max_mw).at(cells.inputs).max()
        fitted_already = cells.inputs[:, size_mw.index].min() < FIRST_MW
        in_use = cells.inputs[:, switch].any()
        if limit_mw <= HARMLESS_MW or fitted_already or not in_use:
            return False
        flows = Evaluator([stage.reports[key] for each in stage.flows.values() for key in each])
        enough_mw = max(MARGIN * float(np.abs(flows(cells)).max()), HARMLESS_MW)
        cells.inputs[:, size_mw.index] = enough_mw
        return bool(enough_mw < limit_mw)

    stage.hooks.input_rules.append(reset)
    stage.hooks.big_m_rules.append(fit)
    return stage.derive(np.minimum, max_mw, size_mw)
