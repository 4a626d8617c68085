"""Units that burn network gas, or a fuel of their own."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field, model_validator

from scheduler.algebra.expression import Value
from scheduler.algebra.stage import Stage
from scheduler.assets.operation import Operation
from scheduler.assets.unit import Port, Unit
from scheduler.schema.base import At, Name, Strict
from scheduler.schema.series import PRICE, EmissionFactor, Profile

AtGasUnlessFuel = Annotated[Name, At("gas", unless="fuel"), Field(description="Its gas node, unless it has a `fuel`.")]


class Fuel(Strict):
    """A fuel that is bought outside the networks. A name alone is short for `{name: ...}`."""

    name: Name
    """Its cost and its energy are reported under this name, together for all units that share it."""
    price_per_mwh: Annotated[float | Profile | None, PRICE] = None
    """Of the fuel itself. Default: the unit's `cost_per_mwh` is the cost of its fuel, for each MWh of its load."""
    co2_t_per_mwh: EmissionFactor = None
    """Emitted for each MWh of fuel."""

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, value: Any) -> Any:
        return {"name": value} if type(value) in (str, int) else value


class Fired(Unit):
    fuel: Fuel | None = None
    """A fuel of its own, such as `{name: straw, price_per_mwh: 25}`, in place of network gas."""

    @property
    def own_fuel(self) -> Fuel | None:
        return self.fuel

    @property
    def cost_component(self) -> str:
        return f"fuel_{fuel.name}" if (fuel := self.own_fuel) and fuel.price_per_mwh is None else "operation"

    def fuel_per_output(self, stage: Stage) -> Value:
        return stage.derive(np.reciprocal, self.value(stage, self.efficiency_key) or 1.0)

    def gas_ports(self, stage: Stage, node: str) -> list[Port]:
        burns_gas = not self.fuel and self.given(self.efficiency_key)
        return [Port("fuel_mw", ("gas", node), False, self.fuel_per_output(stage))] if burns_gas else []

    def add_to(self, stage: Stage) -> None:
        operation = Operation(stage, self)
        other_costs = self.by_product_cost_per_mwh(stage)
        if fuel := self.own_fuel:
            burnt = stage.report(self, "fuel_mw", self.fuel_per_output(stage) * operation.intake_mw)
            fuel_cost = stage.emit(self, self.sector, fuel.co2_t_per_mwh, burnt)
            if fuel.price_per_mwh is None:  # `cost_per_mwh` is the cost of its fuel, so all of the load pays it
                stage.pay(self.sector, self.cost_component, operation.cost * operation.diverted)
            else:
                price = stage.value(self, "price_per_mwh", fuel.price_per_mwh)
                stage.pay(self.sector, f"fuel_{fuel.name}", price * burnt)
                fuel_cost += price
            other_costs += fuel_cost * self.fuel_per_output(stage)
        operation.declare_running_cost(other_costs)
