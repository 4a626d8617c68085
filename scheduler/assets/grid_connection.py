"""Trade with an outside power grid."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from scheduler.algebra.expression import Expression, Value
from scheduler.algebra.stage import Market, Role, Stage
from scheduler.assets.asset import Asset
from scheduler.assets.netting import TIE_BREAK_PER_MWH, NetFlows
from scheduler.assets.nomination import add_nomination
from scheduler.schema.base import SOLE_NODE, AtElectricity, ConfigProblem
from scheduler.schema.series import FEE, PRICE, EmissionFactor, Fee, Limit, Measure, Profile, SeriesSpec

ImbalancePrice = Annotated[Profile | None, Measure("per MWh", known="afterwards")]
DEVIATION_WEIGHT = "deviation_weight_per_mwh"
"""The input that keeps a policy to its nomination: how far imbalance prices have lately been from day-ahead ones."""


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
    """Makes net import a day-ahead nomination. Deviating either way costs this much more."""
    imbalance_price_per_mwh: ImbalancePrice = None
    """Also makes it a nomination. Deviations are settled at this price, which no policy sees."""
    surplus_price_per_mwh: ImbalancePrice = None
    """With two imbalance prices, the one for taking less than was nominated. Default: `imbalance_price_per_mwh`."""
    period_minutes: Literal[15, 30, 60] = 60
    """How long each nomination or bid holds, and at least one step."""
    max_bid_steps: Annotated[int, Field(strict=True, ge=1, le=200)] = 16
    """The most quantities in one period's curve. Bids are made where a nomination's price follows a record."""
    co2_t_per_mwh: EmissionFactor = None
    """Emitted for each MWh of import, and charged at the system's CO2 price. Export earns no credit."""

    @property
    def nominates(self) -> bool:
        return self.imbalance_cost_per_mwh is not None or self.imbalance_price_per_mwh is not None

    @property
    def bids(self) -> bool:
        return self.nominates and bool(self.price_per_mwh.record)

    def problems(self) -> list[ConfigProblem]:
        if self.surplus_price_per_mwh and not self.imbalance_price_per_mwh:
            return [
                (("surplus_price_per_mwh",), "is the second of two imbalance prices; give imbalance_price_per_mwh too")
            ]
        return []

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
        surcharge = self._nominate(stage, net, price, -most_out, most_in) if self.nominates else 0.0
        surcharge += stage.emit(self, "electricity", self.co2_t_per_mwh, bought)
        if self.co2_t_per_mwh is not None:
            # Or power that is bought and sold at once would count.
            stage.steer(TIE_BREAK_PER_MWH * stage.hours * bought)
        stage.markets.append(Market("electricity", price, import_fee + export_fee + surcharge))
        stage.reserves_mw["up"].append(most_in - net)
        stage.reserves_mw["down"].append(most_out + net)

    def _nominate(self, stage: Stage, net: Expression, price: Expression, least: Value, most: Value) -> Value:
        """Gives what a MWh of deviation weighs."""
        if self.bids and stage.ahead:
            still_open, cleared = (
                1 - stage.input(self, "has cleared", report=False),
                stage.input(self, "cleared", report=False),
            )
            least, most = still_open * least + cleared, still_open * most + cleared
        charge = self.imbalance_cost_per_mwh or 0.0
        more, less, weight = add_nomination(stage, self, charge, "electricity", net, (least, most), self.period_minutes)
        if not self.imbalance_price_per_mwh:
            return weight
        risk = stage.input(self, DEVIATION_WEIGHT) + TIE_BREAK_PER_MWH
        stage.steer(stage.hours * risk * (more + less))
        if stage.role in (Role.REAL, Role.BOUND):
            up = stage.input(self, "imbalance_price_per_mwh")
            down = stage.input(self, "surplus_price_per_mwh") if self.surplus_price_per_mwh else up
            stage.settle("electricity", "imbalance", (up - price) * more + (price - down) * less)
        return weight + risk

    def series(self) -> dict[str, SeriesSpec]:
        return {_series_name(key): each for key, each in super().series().items()}


def _series_name(key: str) -> str:
    """The flows themselves are `import_mw` and `export_mw`."""
    return f"max_{key}" if key.endswith("port_mw") else key
