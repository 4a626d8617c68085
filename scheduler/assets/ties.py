"""Choices between solutions that cost the same."""

import numpy as np

from scheduler.algebra.cells import Cells
from scheduler.algebra.expression import Expression
from scheduler.algebra.stage import Named, Role, Stage
from scheduler.schema.base import Key
from scheduler.schema.results import Array

TIE_BREAK_PER_MWH = 1e-4


def defer_spill(stage: Stage, spill_mw: Expression) -> None:
    """Free energy is stored now, as the surplus of a later day may not come."""
    if stage.role is Role.LATER:
        stage.penalise(-TIE_BREAK_PER_MWH * stage.hours * spill_mw)


def report_net(stage: Stage, owner: Named, forward: str, back: str) -> None:
    """Where going both ways at once gains nothing, a solver may still do it. In the results, the two cancel."""
    forward_variable = stage.reports[owner.name, forward].index
    back_variable = stage.reports[owner.name, back].index

    def net_flows(cells: Cells) -> dict[Key, Array]:
        net = cells.values[:, forward_variable] - cells.values[:, back_variable]
        return {(owner.name, forward): np.maximum(net, 0), (owner.name, back): np.maximum(-net, 0)}

    stage.hooks.derived_reports.append(net_flows)
