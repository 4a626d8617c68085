"""Rules for units that turn one carrier into another."""

from scheduler.checker.day import Day
from scheduler.checker.operation import check_operation
from scheduler.system.units import Chp, PowerToGas


def check_chp(day: Day, chp: Chp, breach_cost_per_mwh: float) -> None:
    output, excused = check_operation(day, chp, "electricity", breach_cost_per_mwh)
    heat_per_output = chp.heat_efficiency / chp.electric_efficiency
    heat = day.bounded(chp.name, "heat_mw", None, chp.heat_max_mw)
    fuel = day.column(chp.name, "fuel_mw")
    day.within(chp.name, "heat_mw", heat, chp.heat_min_mw - heat_per_output * excused)
    day.equal(chp.name, "heat_mw for its output", heat, heat_per_output * output, "conversion_mw")
    day.equal(chp.name, "fuel_mw for its output", fuel, output / chp.electric_efficiency, "conversion_mw")

    day.inject("electricity", chp.electricity_node, output)
    day.inject("heat", chp.heat_node, heat)
    day.draw("gas", chp.gas_node, fuel)
    day.charge("heat", "operation", chp.heat_cost_per_mwh, heat)


def check_power_to_gas(day: Day, unit: PowerToGas, breach_cost_per_mwh: float) -> None:
    output, _ = check_operation(day, unit, "gas", breach_cost_per_mwh)
    power = day.column(unit.name, "power_mw")
    day.equal(unit.name, "power_mw for its output", power, output / unit.efficiency, "conversion_mw")

    day.inject("gas", unit.gas_node, output)
    day.draw("electricity", unit.electricity_node, power)
