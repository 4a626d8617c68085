"""DC power flow."""

from math import inf

from scheduler.algebra.expression import total
from scheduler.algebra.stage import Stage
from scheduler.networks.graph import spanning_forest
from scheduler.schema.networks import ElectricityNetwork


def add_grid(stage: Stage, grid: ElectricityNetwork) -> None:
    """Turk et al., eqs. 2, 5 and 8, without angles: they exist exactly if their differences cancel round each loop."""
    flows = [stage.variable(line, "flow_mw", -(line.max_mw or inf), line.max_mw or inf) for line in grid.lines]
    for line, flow in zip(grid.lines, flows, strict=True):
        stage.inject("electricity", line.from_node, -flow)
        stage.inject("electricity", line.to_node, flow)
    for loop in spanning_forest([node.name for node in grid.nodes], grid.lines).loops:
        members = loop.nonzero()[0]
        scale = max(grid.lines[index].reactance_pu for index in members)
        angle = total(flows[index] * (loop[index] * grid.lines[index].reactance_pu / scale) for index in members)
        stage.require(grid.lines[members[-1]], "loop flow", angle == 0)
