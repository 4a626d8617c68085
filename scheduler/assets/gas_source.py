"""Gas bought from outside."""

from typing import Annotated, ClassVar

from scheduler.algebra.stage import Market, Stage
from scheduler.assets.asset import Asset
from scheduler.assets.nomination import add_nomination
from scheduler.schema.base import SOLE_NODE, AtGas, NonNegative, Positive, Problem, out_of_order
from scheduler.schema.series import PRICE, Profile


class GasSource(Asset):
    """Gas bought from outside the system."""

    title: ClassVar[str] = "Gas supply"
    heading: ClassVar[str | None] = "supply"

    node: AtGas = SOLE_NODE
    max_mw: Positive
    """Greatest supply."""
    min_mw: NonNegative = 0.0
    """Least supply."""
    price_per_mwh: Annotated[Profile, PRICE]
    """Price over time."""
    imbalance_cost_per_mwh: NonNegative | None = None
    """Makes supply a day-ahead nomination by the hour. Deviating either way costs this much more."""

    def problems(self) -> list[Problem]:
        return out_of_order(self, "min_mw", "max_mw")

    def add_to(self, stage: Stage) -> None:
        """Supply within its limits (Turk et al., eq. 26)."""
        supply = stage.variable(self, "supply_mw", self.min_mw, self.max_mw)
        stage.feed(self, ("gas", self.node), "supply_mw")
        price = stage.input(self, "price_per_mwh")
        stage.pay("gas", "supply", price * supply)
        stage.markets.append(Market("gas", price, self.imbalance_cost_per_mwh or 0.0))
        add_nomination(stage, self, self.imbalance_cost_per_mwh, "gas", supply, self.min_mw, self.max_mw)
        if self.min_mw:
            stage.surplus_nodes.add(("gas", self.node))
