"""Assets that sit on one carrier."""

from typing import Any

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


class Demand(Asset):
    """Consumption of one carrier."""

    carrier: Carrier
    """What is consumed."""
    demand_mw: Series
    """Consumption over time."""

    def model_post_init(self, context: Any) -> None:
        refuse(negative(self, "demand_mw"))


class WindFarm(Asset):
    """Follows the wind record, scaled to its own capacity."""

    capacity_mw: Positive
    """Output when the record stands at its capacity."""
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

    def model_post_init(self, context: Any) -> None:
        refuse(out_of_order(self, "min_mw", "max_mw"))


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

    def model_post_init(self, context: Any) -> None:
        found = [
            problem
            for key in ("opening_mwh", "target_mwh")
            for problem in out_of_order(self, "min_mwh", key, "max_mwh")
        ]
        refuse(list(dict.fromkeys(found)))
