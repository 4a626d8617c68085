"""Demands."""

from scheduler.algebra.stage import Stage
from scheduler.system.assets import Demand


def add_demand(stage: Stage, demand: Demand) -> None:
    """A withdrawal that may go unserved (Turk et al., eq. 46)."""
    wanted = stage.input(demand, "demand_mw")
    stage.inject(demand.carrier, demand.node, -wanted)
    stage.shortfall_limits[demand.carrier, demand.node].append(wanted)
