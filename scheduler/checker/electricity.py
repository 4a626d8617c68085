"""Rules for the power grid."""

import numpy as np
from scipy.linalg import orth

from scheduler.checker.day import Day
from scheduler.schema.networks import DcLine, ElectricityNetwork
from scheduler.schema.results import Array


class GridRules:
    """Line limits and DC power flow."""

    def __init__(self, network: ElectricityNetwork) -> None:
        self._lines = network.lines
        self._dc_lines = network.dc_lines
        self._reactances = np.array([[line.reactance_pu] for line in network.lines])
        self._shifts = network.base_mva * np.radians([[line.phase_shift_deg] for line in network.lines])
        self._circulation = _circulation(network) if network.lines else np.empty((0, 0))

    def check(self, day: Day) -> None:
        for dc_line in self._dc_lines:
            _check_dc_line(day, dc_line)
        if not self._lines:
            return
        flows = np.array(
            [day.bounded(line.name, "flow_mw", line.max_mw and -line.max_mw, line.max_mw) for line in self._lines]
        )
        largest = [np.abs(flows).max(axis=0)]
        excess = self._circulation @ (self._reactances * flows + self._shifts)
        for line, flow, expected in zip(self._lines, flows, flows - excess, strict=True):
            day.equal(line.name, "flow_mw under Kirchhoff's voltage law", flow, expected, "loop_flow_mw", largest)
            day.transfer("electricity", line.from_node, line.to_node, flow)


def _check_dc_line(day: Day, line: DcLine) -> None:
    """The loss is taken from the end that receives."""
    back_mw = line.max_mw if line.reverse_max_mw is None else line.reverse_max_mw
    flow = day.bounded(line.name, "flow_mw", -back_mw, line.max_mw)
    day.transfer("electricity", line.from_node, line.to_node, flow)
    if line.loss_share:
        loss = line.loss_share * np.abs(flow)
        day.equal(line.name, "loss_mw for its flow", day.column(line.name, "loss_mw"), loss, "conversion_mw")
        day.draw("electricity", line.to_node, loss * (flow > 0))
        day.draw("electricity", line.from_node, loss * (flow < 0))


def _circulation(network: ElectricityNetwork) -> Array:
    """Maps the lines' drops in angle to a flow round the loops, which is zero exactly if bus angles explain them.

    It is what a least-squares fit of the angles leaves over. Any positive weights would do. The reactances make
    it the flow that must be taken away, where they are all positive.
    """
    bus = {node.name: index for index, node in enumerate(network.nodes)}
    incidence = np.zeros((len(network.lines), len(bus)))
    for row, line in enumerate(network.lines):
        incidence[row, bus[line.from_node]] = 1.0
        incidence[row, bus[line.to_node]] = -1.0
    sizes = np.abs([[line.reactance_pu] for line in network.lines])
    root = np.sqrt(np.where(sizes > 0, sizes, min(sizes[sizes > 0], default=1.0)))
    basis = orth(incidence / root, rcond=1e-11) / root
    circulation: Array = np.diagflat(root**-2) - basis @ basis.T
    return circulation
