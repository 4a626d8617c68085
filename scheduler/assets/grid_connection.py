"""Trade with an outside power grid."""

from typing import Annotated, ClassVar

from scheduler.algebra.stage import Market, Stage
from scheduler.assets.asset import Asset
from scheduler.assets.netting import TIE_BREAK_PER_MWH, NetFlows
from scheduler.assets.nomination import add_nomination
from scheduler.schema.base import SOLE_NODE, AtElectricity
from scheduler.schema.series import FEE, PRICE, EmissionFactor, Fee, Limit, Profile, Series


class GridConnection(Asset):
    """Trade in electricity with an outside grid."""

    title: ClassVar[str] = "Grid trade"
    heading: ClassVar[str | None] = "net import"

    node: AtElectricity = SOLE_NODE
    import_mw: Limit
    """Greatest import."""
    export_mw: Limit = 0.0
    """Greatest export."""
    price_per_mwh: Annotated[Profile, PRICE]
    """Paid for import and earned by export, over time. It may be negative."""
    import_fee_per_mwh: Fee = 0.0
    """Added to the price of import."""
    export_fee_per_mwh: Fee = 0.0
    """Taken off the price of export."""
    imbalance_cost_per_mwh: Annotated[float | Profile | None, FEE] = None
    """Makes net import a day-ahead nomination by the hour. Deviating either way costs this much more."""
    co2_t_per_mwh: EmissionFactor = None
    """Emitted for each MWh of import, and charged at the system's CO2 price. Export earns no credit."""

    def add_to(self, stage: Stage) -> None:
        keys = ("import_mw", "export_mw", "import_fee_per_mwh", "export_fee_per_mwh")
        most_in, most_out, import_fee, export_fee = (
            stage.value(self, _series_name(key), getattr(self, key)) for key in keys
        )
        bought, sold = (
            stage.variable(self, "import_mw", upper=most_in),
            stage.variable(self, "export_mw", upper=most_out),
        )
        net, price = bought - sold, stage.input(self, "price_per_mwh")
        stage.feed(self, ("electricity", self.node), "import_mw")
        stage.draw(self, ("electricity", self.node), "export_mw")
        stage.pay("electricity", "trade", price * net + import_fee * bought + export_fee * sold)
        stage.laws.append(NetFlows({(self.name, "import_mw"): bought, (self.name, "export_mw"): sold}))
        surcharge = add_nomination(stage, self, self.imbalance_cost_per_mwh, "electricity", net, -most_out, most_in)
        surcharge += stage.emit(self, "electricity", self.co2_t_per_mwh, bought)
        if self.co2_t_per_mwh is not None:
            stage.steer(
                TIE_BREAK_PER_MWH * stage.hours * bought
            )  # or power that is bought and sold at once would count
        stage.markets.append(Market("electricity", price, import_fee + export_fee + surcharge))
        stage.reserves_mw["up"].append(most_in - net)
        stage.reserves_mw["down"].append(most_out + net)

    def series(self) -> dict[str, Series]:
        return {_series_name(key): each for key, each in super().series().items()}


def _series_name(key: str) -> str:
    """The flows themselves are `import_mw` and `export_mw`."""
    return f"max_{key}" if key.endswith("port_mw") else key
