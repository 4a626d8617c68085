"""Rules for units that turn one carrier into another."""

from scheduler.checker.day import Day
from scheduler.checker.operation import check_operation
from scheduler.results import Array
from scheduler.system.units import Chp, ElectricBoiler, GasBoiler, Generator, HeatPump, PowerToGas


def check_chp(day: Day, chp: Chp, breach_cost_per_mwh: float) -> None:
    heat_per_output = chp.heat_efficiency / chp.electric_efficiency
    least_mw = max(chp.min_mw, chp.heat_min_mw / heat_per_output)
    greatest_mw = chp.max_mw if chp.heat_max_mw is None else min(chp.max_mw, chp.heat_max_mw / heat_per_output)
    output = check_operation(day, chp, "electricity", breach_cost_per_mwh, (least_mw, greatest_mw))
    heat = day.column(chp.name, "heat_mw")
    day.equal(chp.name, "heat_mw for its output", heat, heat_per_output * output, "conversion_mw")

    day.inject("electricity", chp.electricity_node, output)
    day.inject("heat", chp.heat_node, heat)
    day.draw("gas", chp.gas_node, _intake(day, chp.name, "fuel_mw", output / chp.electric_efficiency))
    day.charge("heat", "operation", chp.heat_cost_per_mwh, heat)


def check_power_to_gas(day: Day, unit: PowerToGas, breach_cost_per_mwh: float) -> None:
    output = check_operation(day, unit, "gas", breach_cost_per_mwh)
    day.inject("gas", unit.gas_node, output)
    day.draw("electricity", unit.electricity_node, _intake(day, unit.name, "power_mw", output / unit.efficiency))


def check_generator(day: Day, unit: Generator, breach_cost_per_mwh: float) -> None:
    output = check_operation(day, unit, "electricity", breach_cost_per_mwh)
    day.inject("electricity", unit.electricity_node, output)
    if unit.efficiency is not None:
        day.draw("gas", unit.gas_node, _intake(day, unit.name, "fuel_mw", output / unit.efficiency))


def check_gas_boiler(day: Day, unit: GasBoiler, breach_cost_per_mwh: float) -> None:
    output = check_operation(day, unit, "heat", breach_cost_per_mwh)
    day.inject("heat", unit.heat_node, output)
    day.draw("gas", unit.gas_node, _intake(day, unit.name, "fuel_mw", output / unit.efficiency))


def check_power_to_heat(day: Day, unit: HeatPump | ElectricBoiler, breach_cost_per_mwh: float) -> None:
    output = check_operation(day, unit, "heat", breach_cost_per_mwh)
    heat_per_power = unit.cop if isinstance(unit, HeatPump) else unit.efficiency
    day.inject("heat", unit.heat_node, output)
    day.draw("electricity", unit.electricity_node, _intake(day, unit.name, "power_mw", output / heat_per_power))


def _intake(day: Day, name: str, quantity: str, needed_mw: Array) -> Array:
    intake = day.column(name, quantity)
    day.equal(name, f"{quantity} for its output", intake, needed_mw, "conversion_mw")
    return intake
