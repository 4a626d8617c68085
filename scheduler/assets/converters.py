"""Units with one output and at most one intake."""

from typing import Annotated, ClassVar

from scheduler.assets.unit import Port, Unit
from scheduler.schema.base import (
    SOLE_NODE,
    At,
    AtElectricity,
    AtGas,
    AtHeat,
    Carrier,
    Efficiency,
    Name,
    Positive,
    Problem,
)


def _ports(unit: Unit, output: Carrier, intake: Carrier, efficiency: float | None) -> list[Port]:
    ports = [Port("output_mw", output, getattr(unit, f"{output}_node"), 1.0)]
    if efficiency:
        quantity = "fuel_mw" if intake == "gas" else "power_mw"
        ports.append(Port(quantity, intake, getattr(unit, f"{intake}_node"), -1 / efficiency))
    return ports


class PowerToGas(Unit):
    """Turns electricity into gas. Its main output is gas."""

    title: ClassVar[str] = "Power-to-gas"

    electricity_node: AtElectricity = SOLE_NODE
    gas_node: AtGas = SOLE_NODE
    efficiency: Efficiency
    """Gas per unit of electricity."""

    def ports(self) -> list[Port]:
        return _ports(self, "gas", "electricity", self.efficiency)


class Generator(Unit):
    """Makes electricity. With an `efficiency` it burns network gas; without, `cost_per_mwh` covers its fuel."""

    title: ClassVar[str] = "Generators"

    electricity_node: AtElectricity = SOLE_NODE
    gas_node: Annotated[Name, At("gas", only_with="efficiency")] = SOLE_NODE
    """Where its gas comes from, if it burns any."""
    efficiency: Efficiency | None = None
    """Electricity per unit of gas."""

    def problems(self) -> list[Problem]:
        found = super().problems()
        if self.efficiency is None and self.gas_node != SOLE_NODE:
            found.append((("gas_node",), "has no use without an efficiency; give one, or remove this key"))
        return found

    def ports(self) -> list[Port]:
        return _ports(self, "electricity", "gas", self.efficiency)


class GasBoiler(Unit):
    """Burns gas for heat, its main output."""

    title: ClassVar[str] = "Gas boilers"

    heat_node: AtHeat = SOLE_NODE
    gas_node: AtGas = SOLE_NODE
    efficiency: Efficiency
    """Heat per unit of gas."""

    def ports(self) -> list[Port]:
        return _ports(self, "heat", "gas", self.efficiency)


class HeatPump(Unit):
    """Lifts ambient heat with electricity. Its main output is heat."""

    title: ClassVar[str] = "Heat pumps"

    heat_node: AtHeat = SOLE_NODE
    electricity_node: AtElectricity = SOLE_NODE
    cop: Positive
    """Coefficient of performance: heat per unit of electricity."""

    def ports(self) -> list[Port]:
        return _ports(self, "heat", "electricity", self.cop)


class ElectricBoiler(Unit):
    """Turns electricity into heat, its main output."""

    title: ClassVar[str] = "Electric boilers"

    heat_node: AtHeat = SOLE_NODE
    electricity_node: AtElectricity = SOLE_NODE
    efficiency: Efficiency = 1.0
    """Heat per unit of electricity."""

    def ports(self) -> list[Port]:
        return _ports(self, "heat", "electricity", self.efficiency)
