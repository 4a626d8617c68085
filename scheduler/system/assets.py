"""Assets that sit on one carrier."""

from typing import Annotated, Any

from pydantic import Field

from scheduler.system.base import (
    SOLE_NODE,
    Carrier,
    Efficiency,
    Name,
    NonNegative,
    Positive,
    Series,
    Strict,
    negative,
    out_of_order,
    refuse,
)


class Asset(Strict):
    name: Name
    """Unique in the system."""
    node: Name = SOLE_NODE
    """Where it is connected. Leave it out where the carrier has no network."""


class Shift(Strict):
    """How much of a demand may move to other steps of the same local day."""

    max_mw: Positive
    """The most that consumption may lie above or below the demand."""
    max_mwh: Positive | None = None
    """The most that consumption so far may run behind or ahead. Default: no limit."""
    cost_per_mwh: NonNegative = 0.0
    """Paid once for each MWh that is moved."""


class Demand(Asset):
    """Consumption of one carrier."""

    carrier: Carrier
    """What is consumed."""
    demand_mw: Series
    """Consumption over time."""
    shift: Shift | None = None
    """Makes part of it shiftable."""

    def model_post_init(self, context: Any) -> None:
        refuse(negative(self, "demand_mw"))
        if self.demand_mw.record and (self.carrier != "electricity" or self.shift or self.demand_mw.scale <= 0):
            text = "only an electricity demand with a scale above 0 and no shift can be uncertain; use a file instead"
            refuse([(("demand_mw", "record"), text)])


class WindFarm(Asset):
    """Follows a wind record, scaled to its own capacity."""

    capacity_mw: Positive
    """Output when the record stands at its capacity."""
    record: Name | None = None
    """One of the config's `records`. Default: the main record, `wind`."""
    spill_cost_per_mwh: NonNegative = 0.0
    """Penalty for wind that is available and not used."""


class GasSource(Asset):
    """Gas bought from outside the system."""

    max_mw: Positive
    """Greatest supply."""
    min_mw: NonNegative = 0.0
    """Least supply."""
    price_per_mwh: Series
    """Price over time."""
    imbalance_cost_per_mwh: NonNegative | None = None
    """Makes supply a day-ahead nomination by the hour. Deviating either way costs this much more."""

    def model_post_init(self, context: Any) -> None:
        refuse(out_of_order(self, "min_mw", "max_mw"))


class GridConnection(Asset):
    """Trade in electricity with an outside grid."""

    import_mw: NonNegative
    """Greatest import."""
    export_mw: NonNegative = 0.0
    """Greatest export."""
    price_per_mwh: Series
    """Paid for import and earned by export, over time. It may be negative."""
    import_fee_per_mwh: NonNegative = 0.0
    """Added to the price of import."""
    export_fee_per_mwh: NonNegative = 0.0
    """Taken off the price of export."""
    imbalance_cost_per_mwh: NonNegative | None = None
    """Makes net import a day-ahead nomination by the hour. Deviating either way costs this much more."""


class Store(Asset):
    """A heat store, gas store or battery. Flows are measured on the network's side."""

    carrier: Carrier
    """What is stored."""
    max_mwh: Positive
    """Highest level."""
    min_mwh: NonNegative = 0.0
    """Lowest level."""
    opening_mwh: NonNegative
    """Level at the start of the run."""
    target_mwh: NonNegative | None = None
    """The level that plans aim to end the day on. Default: `opening_mwh`."""
    stock_value_per_mwh: NonNegative
    """Worth of stored energy, about the cost of replacing it. It weighs against ending below the target, and values
    the closing stock of a run."""
    charge_mw: NonNegative
    """Greatest flow into the store."""
    discharge_mw: NonNegative
    """Greatest flow out of the store."""
    charge_cost_per_mwh: NonNegative = 0.0
    """Cost of charging, besides the energy."""
    discharge_cost_per_mwh: NonNegative = 0.0
    """Cost of discharging."""
    charge_efficiency: Efficiency = 1.0
    """Share of the charged energy that reaches the store."""
    discharge_efficiency: Efficiency = 1.0
    """Share of the energy taken from the store that reaches the network."""
    loss_per_h: Annotated[float, Field(strict=True, ge=0, lt=1)] = 0.0
    """Share of the energy above `min_mwh` that leaks away each hour."""

    def model_post_init(self, context: Any) -> None:
        found = [
            problem
            for key in ("opening_mwh", "target_mwh")
            for problem in out_of_order(self, "min_mwh", key, "max_mwh")
        ]
        refuse(list(dict.fromkeys(found)))
