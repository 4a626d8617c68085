"""Trade with an outside power grid."""

from typing import Annotated, ClassVar

from scheduler.algebra.stage import Market, Stage
from scheduler.assets.asset import Asset
from scheduler.assets.netting import NetFlows
from scheduler.assets.nomination import add_nomination
from scheduler.schema.base import SOLE_NODE, AtElectricity, NonNegative
from scheduler.schema.series import PRICE, Profile


class GridConnection(Asset):
    """Trade in electricity with an outside grid."""

    title: ClassVar[str] = "Grid trade"
    heading: ClassVar[str | None] = "net import"

    node: AtElectricity = SOLE_NODE
    import_mw: NonNegative
    """Greatest import."""
    export_mw: NonNegative = 0.0
    """Greatest export."""
    price_per_mwh: Annotated[Profile, PRICE]
    """Paid for import and earned by export, over time. It may be negative."""
    import_fee_per_mwh: NonNegative = 0.0
    """Added to the price of import."""
    export_fee_per_mwh: NonNegative = 0.0
    """Taken off the price of export."""
    imbalance_cost_per_mwh: NonNegative | None = None
    """Makes net import a day-ahead nomination by the hour. Deviating either way costs this much more."""

    def add_to(self, stage: Stage) -> None:
        bought = stage.variable(self, "import_mw", upper=self.import_mw)
        sold = stage.variable(self, "export_mw", upper=self.export_mw)
        net = bought - sold
        stage.feed(self, ("electricity", self.node), "import_mw")
        stage.draw(self, ("electricity", self.node), "export_mw")
        fees = self.import_fee_per_mwh * bought + self.export_fee_per_mwh * sold
        price = stage.input(self, "price_per_mwh")
        stage.pay("electricity", "trade", price * net + fees)
        surcharge = self.import_fee_per_mwh + self.export_fee_per_mwh + (self.imbalance_cost_per_mwh or 0.0)
        stage.markets.append(Market("electricity", price, surcharge))
        stage.laws.append(NetFlows({(self.name, "import_mw"): bought, (self.name, "export_mw"): sold}))
        add_nomination(stage, self, self.imbalance_cost_per_mwh, "electricity", net, -self.export_mw, self.import_mw)
        stage.reserves_mw["up"].append(self.import_mw - net)
        stage.reserves_mw["down"].append(self.export_mw + net)
