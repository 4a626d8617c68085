"""What each kind of unit takes from the networks and gives to them (Turk et al., eqs. 53-58)."""

from typing import NamedTuple

from scheduler.system.base import Carrier
from scheduler.system.units import Chp, ElectricBoiler, GasBoiler, Generator, HeatPump, PowerToGas, Unit


class Port(NamedTuple):
    """A connection that gives `per_output` MW for each MW of the unit's main output, or takes it if negative."""

    quantity: str
    carrier: Carrier
    node: str
    per_output: float
    cost_per_mwh: float = 0.0


def ports(unit: Unit) -> list[Port]:
    """The main output comes first."""
    match unit:
        case Chp():
            heat_per_output = unit.heat_efficiency / unit.electric_efficiency
            return [
                Port("output_mw", "electricity", unit.electricity_node, 1.0),
                Port("heat_mw", "heat", unit.heat_node, heat_per_output, unit.heat_cost_per_mwh),
                Port("fuel_mw", "gas", unit.gas_node, -1 / unit.electric_efficiency),
            ]
        case PowerToGas():
            return [
                Port("output_mw", "gas", unit.gas_node, 1.0),
                Port("power_mw", "electricity", unit.electricity_node, -1 / unit.efficiency),
            ]
        case Generator():
            fuel = [Port("fuel_mw", "gas", unit.gas_node, -1 / unit.efficiency)] if unit.efficiency else []
            return [Port("output_mw", "electricity", unit.electricity_node, 1.0), *fuel]
        case GasBoiler():
            return [
                Port("output_mw", "heat", unit.heat_node, 1.0),
                Port("fuel_mw", "gas", unit.gas_node, -1 / unit.efficiency),
            ]
        case HeatPump() | ElectricBoiler():
            heat_per_power = unit.cop if isinstance(unit, HeatPump) else unit.efficiency
            return [
                Port("output_mw", "heat", unit.heat_node, 1.0),
                Port("power_mw", "electricity", unit.electricity_node, -1 / heat_per_power),
            ]
    raise TypeError(f"no equations for {type(unit).__name__}")


def output_range_mw(unit: Unit) -> tuple[float, float]:
    """The limits on the main output, narrowed by those on a CHP's heat (eqs. 3, 13 and 27)."""
    if not isinstance(unit, Chp):
        return unit.min_mw, unit.max_mw
    power_per_heat = unit.electric_efficiency / unit.heat_efficiency
    most = unit.max_mw if unit.heat_max_mw is None else min(unit.max_mw, unit.heat_max_mw * power_per_heat)
    return min(max(unit.min_mw, unit.heat_min_mw * power_per_heat), most), most
