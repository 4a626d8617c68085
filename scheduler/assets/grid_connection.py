"""Trade with an outside power grid."""

from collections.abc import Mapping
from enum import Enum, auto
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from scheduler.algebra.expression import Expression, Value
from scheduler.algebra.slacks import Market
from scheduler.algebra.stage import Role, Stage, Way
from scheduler.assets.asset import Asset
from scheduler.assets.nomination import add_nomination
from scheduler.assets.ties import TIE_BREAK_PER_MWH, report_net
from scheduler.schema.base import SOLE_NODE, AtElectricity, ConfigProblem, Key
from scheduler.schema.results import Array
from scheduler.schema.series import FEE, PRICE, EmissionFactor, Fee, Limit, Measure, Profile, SeriesSpec

ImbalancePrice = Annotated[Profile | None, Measure("per MWh", known="afterwards")]
DEVIATION_PENALTY = "deviation_weight_per_mwh"
"""The input that keeps a policy to its nomination: how far imbalance prices have lately been from day-ahead ones."""
_SERIES_NAMES = {"import_mw": "max_import_mw", "export_mw": "max_export_mw"}
"""Of these keys, since the flows themselves are `import_mw` and `export_mw`."""


class AuctionInput(Enum):
    HAS_CLEARED = auto()
    CLEARED_MW = auto()


class GridConnection(Asset):
    """Trade in electricity with an outside grid."""

    title: ClassVar[str] = "Grid trade"
    heading: ClassVar[str | None] = "net import"

    node: AtElectricity = SOLE_NODE
    import_mw: Limit
    """Maximum import."""
    export_mw: Limit = 0.0
    """Maximum export."""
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
    """Maximum number of quantities in one period's curve. Bids are made where a nomination's price follows a record."""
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

    def limits_mw(self, series: Mapping[Key, Array]) -> tuple[Any, Any]:
        """The maximum import and export, each a number or an array."""
        max_import_mw = series.get((self.name, "max_import_mw"), self.import_mw)
        max_export_mw = series.get((self.name, "max_export_mw"), self.export_mw)
        return max_import_mw, max_export_mw

    def deviation_cost_per_mwh(self, series: Mapping[Key, Array]) -> Any:
        """As a plan sees it."""
        charge: Any = series.get((self.name, "imbalance_cost_per_mwh"), self.imbalance_cost_per_mwh or 0.0)
        return charge + series.get((self.name, DEVIATION_PENALTY), 0.0)

    def add_to(self, stage: Stage) -> None:
        max_import_mw = stage.value(self, "max_import_mw", self.import_mw)
        max_export_mw = stage.value(self, "max_export_mw", self.export_mw)
        import_fee = stage.value(self, "import_fee_per_mwh", self.import_fee_per_mwh)
        export_fee = stage.value(self, "export_fee_per_mwh", self.export_fee_per_mwh)
        bought = stage.variable(self, "import_mw", upper=max_import_mw)
        sold = stage.variable(self, "export_mw", upper=max_export_mw)
        price = stage.input(self, "price_per_mwh")
        net = bought - sold
        stage.feed(self, ("electricity", self.node), "import_mw")
        stage.draw(self, ("electricity", self.node), "export_mw")
        stage.pay("electricity", "trade", price * net + import_fee * bought + export_fee * sold)
        report_net(stage, self, "import_mw", "export_mw")
        surcharge = self._nominate(stage, net, price, -max_export_mw, max_import_mw) if self.nominates else 0.0
        surcharge += stage.emit(self, "electricity", self.co2_t_per_mwh, bought)
        if self.co2_t_per_mwh is not None:  # or power that is bought and sold at once would count
            stage.penalise(TIE_BREAK_PER_MWH * stage.hours * bought)
        stage.markets.append(Market("electricity", price, import_fee + export_fee + surcharge))
        stage.reserves_mw[Way.UP].append(max_import_mw - net)
        stage.reserves_mw[Way.DOWN].append(max_export_mw + net)

    def _nominate(self, stage: Stage, net: Expression, price: Expression, lower: Value, upper: Value) -> Value:
        """Gives what a MWh of deviation adds to the objective."""
        if self.bids and stage.decides_commitments:
            still_open = 1 - stage.parameter(self, AuctionInput.HAS_CLEARED)
            cleared_mw = stage.parameter(self, AuctionInput.CLEARED_MW)
            lower = still_open * lower + cleared_mw
            upper = still_open * upper + cleared_mw
        charge = self.imbalance_cost_per_mwh or 0.0
        deviation = add_nomination(stage, self, charge, "electricity", net, (lower, upper), self.period_minutes)
        if not self.imbalance_price_per_mwh:
            return deviation.cost_per_mwh
        penalty = stage.input(self, DEVIATION_PENALTY) + TIE_BREAK_PER_MWH
        stage.penalise(stage.hours * penalty * (deviation.more_mw + deviation.less_mw))
        if stage.role is Role.REAL:
            deficit_price = surplus_price = stage.input(self, "imbalance_price_per_mwh", required=False)
            if self.surplus_price_per_mwh:
                surplus_price = stage.input(self, "surplus_price_per_mwh", required=False)
            settlement = (deficit_price - price) * deviation.more_mw + (price - surplus_price) * deviation.less_mw
            stage.settle("electricity", "imbalance", settlement)
        return deviation.cost_per_mwh + penalty

    def series(self) -> dict[str, SeriesSpec]:
        return {_SERIES_NAMES.get(key, key): each for key, each in super().series().items()}
