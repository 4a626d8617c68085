"""Gas bought from outside."""

from scheduler.algebra.stage import Stage
from scheduler.assets.nomination import add_nomination
from scheduler.system.assets import GasSource


def add_gas_source(stage: Stage, source: GasSource) -> None:
    """Supply within its limits (Turk et al., eq. 26)."""
    supply = stage.variable(source, "supply_mw", source.min_mw, source.max_mw)
    stage.inject("gas", source.node, supply)
    stage.pay("gas", "supply", stage.input(source, "price_per_mwh") * supply)
    add_nomination(stage, source, "gas", supply, source.min_mw, source.max_mw)
    if source.min_mw:
        stage.surplus_nodes.add(("gas", source.node))
