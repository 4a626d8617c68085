"""Combined heat and power."""

from collections.abc import Callable
from math import inf
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field, StrictBool

from scheduler.algebra.expression import Expression, Value
from scheduler.algebra.stage import Stage
from scheduler.assets.fuel import AtGasUnlessFuel, Fired
from scheduler.assets.unit import Port
from scheduler.schema.base import (
    SOLE_NODE,
    AtElectricity,
    AtHeat,
    Carrier,
    ConfigProblem,
    NonNegative,
    Positive,
    out_of_order,
)
from scheduler.schema.series import Cost, OptionalYield, Profile, Yield


class Chp(Fired):
    """Combined heat and power, at a fixed ratio or over a range. Its main output is electricity."""

    title: ClassVar[str] = "CHP"
    sector: ClassVar[Carrier] = "electricity"
    efficiency_key: ClassVar[str] = "electric_efficiency"
    limit_keys: ClassVar[tuple[str, ...]] = ("max_mw", "electric_efficiency", "heat_efficiency")

    electricity_node: AtElectricity = SOLE_NODE
    heat_node: AtHeat = SOLE_NODE
    gas_node: AtGasUnlessFuel = SOLE_NODE
    electric_efficiency: OptionalYield = None
    """Electricity per unit of fuel. Give this or `part_load_efficiency`."""
    heat_efficiency: Yield
    """Heat per unit of fuel; with a cooler or extraction, the maximum."""
    allow_efficiency_above_one: StrictBool = False
    """Accept efficiencies that add up to more than 1, as the paper's do, or with flue-gas condensation."""
    heat_min_mw: NonNegative = 0.0
    """Minimum heat output while running."""
    heat_max_mw: Positive | None = None
    """Maximum heat output. Default: what `max_mw` gives."""
    heat_cost_per_mwh: Cost = 0.0
    """Cost of heat output, besides fuel."""
    cooler: StrictBool = False
    """Any part of its heat may be cooled away."""
    power_loss_per_heat: Annotated[float, Field(strict=True, ge=0, lt=1)] | None = None
    """Makes it an extraction unit, which gives up this much electricity for each MW of heat. `max_mw`, `min_mw` and
    `electric_efficiency` are then those with no heat taken."""
    bypass_mw: NonNegative = 0.0
    """The most heat that may be made in place of electricity, MW for MW, by leading steam past the turbine."""

    @property
    def extracts(self) -> bool:
        return self.cooler or self.power_loss_per_heat is not None

    @property
    def has_further_minimum(self) -> bool:
        return self.heat_min_mw > 0

    def problems(self) -> list[ConfigProblem]:
        found = super().problems() + out_of_order(self, "heat_min_mw", "heat_max_mw")
        if self.heat_min_mw and (self.extracts or self.bypass_mw):
            found.append((("heat_min_mw",), "applies only at a fixed ratio; remove it"))
        if self.efficiency_problems():
            return found
        if self.fuel_curve and (level := self.fuel_curve.first_fall(or_level=True)):
            text = f"takes no more fuel at {level[1]:g} MW than at {level[0]:g} MW; check those two values"
            found.append((("part_load_efficiency",), text))
        electric = self.given("electric_efficiency")
        heat = self.heat_efficiency
        if isinstance(electric, Profile) or isinstance(heat, Profile):
            return found
        best = max(self.part_load_efficiency.values()) if self.part_load_efficiency else electric
        if best + heat * (1 - (self.power_loss_per_heat or 0)) > 1 + 1e-9 and not self.allow_efficiency_above_one:
            text = f"{heat:g} and {best:g} electric add up to more than 1; lower one of them"
            found.append((("heat_efficiency",), text))
        if self.peak_mw and self.heat_min_mw > (max_heat_mw := self._intake_mw(self.peak_mw) * heat / electric):
            found.append((("heat_min_mw",), f"is more heat than max_mw gives; use {max_heat_mw:g}"))
        if not self.extracts and (self.heat_max_mw or inf) < (
            min_heat_mw := self._intake_mw(self.min_mw) * heat / electric
        ):
            found.append((("heat_max_mw",), f"is less heat than min_mw gives; use {min_heat_mw:g}"))
        return found

    def _intake_mw(self, load_mw: float) -> float:
        return curve.at(load_mw) if (curve := self.fuel_curve) else load_mw

    def _load_mw(self, intake_mw: Any) -> Any:
        return curve.load_mw_at(intake_mw) if (curve := self.fuel_curve) else intake_mw

    def ports(self, stage: Stage) -> list[Port]:
        heat_per_output = stage.derive(
            np.divide, self.value(stage, "heat_efficiency"), self.value(stage, "electric_efficiency")
        )
        return [
            Port("output_mw", ("electricity", self.electricity_node), True),
            Port("heat_mw", ("heat", self.heat_node), True, heat_per_output),
            *self.gas_ports(stage, self.gas_node),
        ]

    def limits_mw(self, value: Callable[[str], Any]) -> tuple[Any, Any]:
        """Narrowed by the limits on heat (Turk et al., eqs. 3, 13 and 27)."""
        power_per_heat = value("electric_efficiency") / value("heat_efficiency")
        max_mw = value("max_mw")
        if self.heat_max_mw and not self.extracts:
            max_mw = np.minimum(max_mw, self._load_mw(self.heat_max_mw * power_per_heat))
        return np.maximum(self.min_mw, self._load_mw(self.heat_min_mw * power_per_heat)), max_mw

    def diverted_mw(self, stage: Stage) -> Value:
        diverted: Value = stage.variable(self, "bypassed_mw", upper=self.bypass_mw) if self.bypass_mw else 0.0
        if self.extracts:
            extracted = stage.variable(self, "extracted_mw")
            diverted = diverted + self.power_loss_per_heat * extracted if self.power_loss_per_heat else diverted
        return diverted

    def by_product_cost_per_mwh(self, stage: Stage) -> Value:
        return self.value(stage, "heat_cost_per_mwh") * self.ports(stage)[1].per_output

    def flow_mw(self, stage: Stage, port: Port, load_mw: Expression) -> Expression:
        flow = port.per_output * load_mw
        if not port.gives:
            return flow
        if self.extracts:
            stage.require(self, "back-pressure line", stage.reports[self.name, "extracted_mw"] <= flow)
            flow = stage.reports[self.name, "extracted_mw"]
        flow += stage.reports.get((self.name, "bypassed_mw"), 0.0)
        if self.heat_max_mw and (self.extracts or self.bypass_mw):
            stage.require(self, "maximum heat", flow <= self.heat_max_mw)
        if self.heat_cost_per_mwh:
            stage.pay("heat", "operation", self.value(stage, "heat_cost_per_mwh") * flow)
        return flow
