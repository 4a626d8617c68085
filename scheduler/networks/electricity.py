"""DC power flow."""

from math import inf, radians

from scheduler.algebra.expression import total
from scheduler.algebra.stage import Stage
from scheduler.networks.dc_line import add_dc_line
from scheduler.networks.graph import spanning_forest
from scheduler.schema.networks import ElectricityNetwork


def add_grid(stage: Stage, grid: ElectricityNetwork) -> None:
    """Turk et al., eqs. 2, 5 and 8, without angles: they exist exactly if their differences cancel round each loop."""
    flows = [stage.network_variable(line, "flow_mw", -(line.max_mw or inf), line.max_mw or inf) for line in grid.lines]
    for line, flow in zip(grid.lines, flows, strict=True):
        stage.inject("electricity", line.from_node, -flow)
        stage.inject("electricity", line.to_node, flow)
    for loop in spanning_forest([node.name for node in grid.nodes], grid.lines).loops:
        members = [(grid.lines[index], flows[index], loop[index]) for index in loop.nonzero()[0]]
        if scale := max(abs(line.reactance_pu) for line, _, _ in members):  # couplers alone share a flow freely
            angle = total(flow * (sign * line.reactance_pu / scale) for line, flow, sign in members)
            shift = sum(sign * radians(line.phase_shift_deg) for line, _, sign in members) * grid.base_mva / scale
            stage.require(members[-1][0], "loop flow", angle + shift == 0)
    for dc_line in grid.dc_lines:
        add_dc_line(stage, dc_line)
