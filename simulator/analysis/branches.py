"""Lines, pipes and compressors, described alike."""

from math import inf
from typing import NamedTuple

from scheduler.schema.base import Carrier, Key
from scheduler.schema.networks import Branch
from scheduler.system.system import System


class RatedBranch(NamedTuple):
    """A branch with its limits of flow, which are infinite where it has none."""

    branch: Branch
    kind: str
    forward_limit: float
    reverse_limit: float
    quantity: str = "flow_mw"
    unit: str = "MW"

    @property
    def key(self) -> Key:
        return self.branch.name, self.quantity


def rated_branches(system: System, carrier: Carrier) -> list[RatedBranch]:
    if carrier == "heat":
        return [
            RatedBranch(pipe, "Heat pipe", pipe.max_flow_kg_s or inf, 0.0, "flow_kg_s", "kg/s")
            for pipe in system.heat.pipes
        ]
    if carrier == "gas":
        pipes = [RatedBranch(pipe, "Gas pipe", pipe.max_mw or inf, pipe.max_mw or inf) for pipe in system.gas.pipes]
        return pipes + [RatedBranch(each, "Compressor", each.max_mw or inf, 0.0) for each in system.gas.compressors]
    grid = system.electricity
    lines = [RatedBranch(line, "Line", line.max_mw or inf, line.max_mw or inf) for line in grid.lines]
    for line in grid.dc_lines:
        reverse_mw = line.max_mw if line.reverse_max_mw is None else line.reverse_max_mw
        lines.append(RatedBranch(line, "DC line", line.max_mw, reverse_mw))
    return lines
