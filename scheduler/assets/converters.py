"""Units with one output and at most one intake."""

from typing import Annotated, ClassVar

import numpy as np

from scheduler.algebra.expression import Value
from scheduler.algebra.stage import Stage
from scheduler.assets.fuel import Fired, Fuel
from scheduler.assets.unit import Port, Unit
from scheduler.schema.base import (
    SOLE_NODE,
    At,
    AtElectricity,
    AtGas,
    AtHeat,
    Carrier,
    ConfigProblem,
    Name,
    Site,
)
from scheduler.schema.series import Measure, OptionalYield, Profile, Yield

# On the lower heating value, a condensing boiler gives more heat than its fuel holds.
BOILER_EFFICIENCY = Measure(minimum=0.0, maximum=1.25, zero=False, is_physical=True)


def _ports(stage: Stage, output: Site, intake: Site, output_per_intake: Value) -> list[Port]:
    quantity = "fuel_mw" if intake[0] == "gas" else "power_mw"
    per_output = stage.derive(np.reciprocal, output_per_intake)
    return [Port("output_mw", output, True), Port(quantity, intake, False, per_output)]


class PowerToGas(Unit):
    """Turns electricity into gas. Its main output is gas."""

    title: ClassVar[str] = "Power-to-gas"
    sector: ClassVar[Carrier] = "gas"

    electricity_node: AtElectricity = SOLE_NODE
    gas_node: AtGas = SOLE_NODE
    efficiency: OptionalYield = None
    """Gas per unit of electricity. Give this or `part_load_efficiency`."""

    def ports(self, stage: Stage) -> list[Port]:
        return _ports(
            stage, ("gas", self.gas_node), ("electricity", self.electricity_node), self.value(stage, "efficiency")
        )


class Generator(Fired):
    """Makes electricity. With an `efficiency` it burns network gas; without, `cost_per_mwh` covers its fuel."""

    title: ClassVar[str] = "Generators"
    sector: ClassVar[Carrier] = "electricity"
    needs_efficiency: ClassVar[bool] = False

    electricity_node: AtElectricity = SOLE_NODE
    gas_node: Annotated[Name, At("gas", only_with=("efficiency", "part_load_efficiency"), unless="fuel")] = SOLE_NODE
    """Where its gas comes from, if it burns any."""
    efficiency: OptionalYield = None
    """Electricity per unit of gas, or of its own `fuel`."""

    def problems(self) -> list[ConfigProblem]:
        found = super().problems()
        if self.given("efficiency") is None and self.gas_node != SOLE_NODE:
            found.append((("gas_node",), "has no use without an efficiency; give one, or remove this key"))
        return found

    def ports(self, stage: Stage) -> list[Port]:
        return [Port("output_mw", ("electricity", self.electricity_node), True), *self.gas_ports(stage, self.gas_node)]


class GasBoiler(Unit):
    """Burns gas for heat, its main output."""

    title: ClassVar[str] = "Gas boilers"
    sector: ClassVar[Carrier] = "heat"

    heat_node: AtHeat = SOLE_NODE
    gas_node: AtGas = SOLE_NODE
    efficiency: Annotated[float | Profile | None, BOILER_EFFICIENCY] = None
    """Heat per unit of gas; above 1 for a condensing boiler. Give this or `part_load_efficiency`."""

    def ports(self, stage: Stage) -> list[Port]:
        return _ports(stage, ("heat", self.heat_node), ("gas", self.gas_node), self.value(stage, "efficiency"))


class Boiler(Fired):
    """Burns straw, wood chips, oil or the like for heat. Without `fuel`, its fuel is named after it."""

    title: ClassVar[str] = "Boilers"
    sector: ClassVar[Carrier] = "heat"

    heat_node: AtHeat = SOLE_NODE
    efficiency: Annotated[float | Profile, BOILER_EFFICIENCY] = 1.0
    """Heat per unit of fuel; above 1 for a condensing boiler."""

    @property
    def own_fuel(self) -> Fuel:
        return self.fuel or Fuel(name=self.name)

    def ports(self, stage: Stage) -> list[Port]:
        return [Port("output_mw", ("heat", self.heat_node), True)]


class HeatPump(Unit):
    """Lifts ambient heat with electricity. Its main output is heat."""

    title: ClassVar[str] = "Heat pumps"
    efficiency_key: ClassVar[str] = "cop"
    sector: ClassVar[Carrier] = "heat"

    heat_node: AtHeat = SOLE_NODE
    electricity_node: AtElectricity = SOLE_NODE
    cop: Annotated[float | Profile | None, Measure(minimum=0.0, zero=False, known="measured")] = None
    """Coefficient of performance: heat per unit of electricity. Give this or `part_load_efficiency`."""

    def ports(self, stage: Stage) -> list[Port]:
        return _ports(stage, ("heat", self.heat_node), ("electricity", self.electricity_node), self.value(stage, "cop"))


class ElectricBoiler(Unit):
    """Turns electricity into heat, its main output."""

    title: ClassVar[str] = "Electric boilers"
    sector: ClassVar[Carrier] = "heat"

    heat_node: AtHeat = SOLE_NODE
    electricity_node: AtElectricity = SOLE_NODE
    efficiency: Yield = 1.0
    """Heat per unit of electricity."""

    def ports(self, stage: Stage) -> list[Port]:
        return _ports(
            stage, ("heat", self.heat_node), ("electricity", self.electricity_node), self.value(stage, "efficiency")
        )
