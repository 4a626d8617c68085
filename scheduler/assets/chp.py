"""Combined heat and power."""

from typing import ClassVar

from pydantic import StrictBool

from scheduler.assets.unit import Port, Unit
from scheduler.schema.base import (
    SOLE_NODE,
    AtElectricity,
    AtGas,
    AtHeat,
    Efficiency,
    NonNegative,
    Number,
    Positive,
    Problem,
    out_of_order,
)


class Chp(Unit):
    """Gas-fired combined heat and power at a fixed ratio. Its main output is electricity."""

    title: ClassVar[str] = "CHP"

    electricity_node: AtElectricity = SOLE_NODE
    heat_node: AtHeat = SOLE_NODE
    gas_node: AtGas = SOLE_NODE
    electric_efficiency: Efficiency
    """Electricity per unit of fuel."""
    heat_efficiency: Efficiency
    """Heat per unit of fuel."""
    allow_efficiency_above_one: StrictBool = False
    """Accept efficiencies that add up to more than 1, as the paper's do."""
    heat_min_mw: NonNegative = 0.0
    """Least heat output while running."""
    heat_max_mw: Positive | None = None
    """Greatest heat output. Default: what `max_mw` gives."""
    heat_cost_per_mwh: Number = 0.0
    """Cost of heat output, besides fuel."""

    def problems(self) -> list[Problem]:
        found = super().problems() + out_of_order(self, "heat_min_mw", "heat_max_mw")
        electric, heat = self.electric_efficiency, self.heat_efficiency
        if electric + heat > 1 + 1e-9 and not self.allow_efficiency_above_one:
            text = f"{heat:g} and {electric:g} electric add up to more than 1; lower one of them"
            found.append((("heat_efficiency",), text))
        if self.heat_min_mw > self.max_mw * heat / electric:
            found.append((("heat_min_mw",), f"is more heat than max_mw gives; use {self.max_mw * heat / electric:g}"))
        if self.heat_max_mw is not None and self.heat_max_mw < self.min_mw * heat / electric:
            found.append((("heat_max_mw",), f"is less heat than min_mw gives; use {self.min_mw * heat / electric:g}"))
        return found

    def ports(self) -> list[Port]:
        heat_per_output = self.heat_efficiency / self.electric_efficiency
        return [
            Port("output_mw", "electricity", self.electricity_node, 1.0),
            Port("heat_mw", "heat", self.heat_node, heat_per_output, self.heat_cost_per_mwh),
            Port("fuel_mw", "gas", self.gas_node, -1 / self.electric_efficiency),
        ]

    def output_range_mw(self) -> tuple[float, float]:
        """Narrowed by the limits on heat (Turk et al., eqs. 3, 13 and 27)."""
        power_per_heat = self.electric_efficiency / self.heat_efficiency
        most = self.max_mw if self.heat_max_mw is None else min(self.max_mw, self.heat_max_mw * power_per_heat)
        return min(max(self.min_mw, self.heat_min_mw * power_per_heat), most), most
