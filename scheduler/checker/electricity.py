"""Rules for the power grid."""

import numpy as np
from scipy.linalg import orth

from scheduler.checker.day import Day
from scheduler.results import Array
from scheduler.schema.networks import ElectricityNetwork


class GridRules:
    """Line limits and DC power flow."""

    def __init__(self, network: ElectricityNetwork) -> None:
        self._lines = network.lines
        self._projection = _dc_projection(network) if network.lines else np.empty((0, 0))

    def check(self, day: Day) -> None:
        if not self._lines:
            return
        flows = np.array(
            [day.bounded(line.name, "flow_mw", line.max_mw and -line.max_mw, line.max_mw) for line in self._lines]
        )
        largest = [np.abs(flows).max(axis=0)]
        for line, flow, lawful in zip(self._lines, flows, self._projection @ flows, strict=True):
            day.equal(line.name, "flow_mw under Kirchhoff's voltage law", flow, lawful, "loop_flow_mw", largest)
            day.transfer("electricity", line.from_node, line.to_node, flow)


def _dc_projection(network: ElectricityNetwork) -> Array:
    """Maps any line flows to the only ones that move the same power between buses and admit voltage angles.

    Flows admit angles when sqrt(reactance) x flow lies in the column space of incidence / sqrt(reactance).
    """
    bus = {node.name: index for index, node in enumerate(network.nodes)}
    incidence = np.zeros((len(network.lines), len(bus)))
    for row, line in enumerate(network.lines):
        incidence[row, bus[line.from_node]] = 1.0
        incidence[row, bus[line.to_node]] = -1.0
    root = np.sqrt([[line.reactance_pu] for line in network.lines])
    basis = orth(incidence / root, rcond=1e-11)
    return (basis / root) @ (basis * root).T
