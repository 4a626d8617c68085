"""Rules for units that turn one carrier into another."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from scheduler.checker.audit import Values
from scheduler.checker.curves import per_hour, through
from scheduler.checker.day import Day
from scheduler.checker.operation import check_operation
from scheduler.schema.base import Carrier
from scheduler.schema.results import Array

if TYPE_CHECKING:
    from scheduler.assets.chp import Chp
    from scheduler.assets.converters import Boiler
    from scheduler.assets.fuel import Fuel
    from scheduler.assets.unit import Unit


def check_chp(day: Day, chp: Chp) -> None:
    name = chp.name
    thermal = day.given(name, "heat_efficiency", chp.heat_efficiency)
    maximum_mw = day.given(name, "max_mw", chp.max_mw)
    heat_cost = day.given(name, "heat_cost_per_mwh", chp.heat_cost_per_mwh)
    extracts = chp.cooler or chp.power_loss_per_heat is not None
    if chp.heat_max_mw and not extracts:
        maximum_mw = np.minimum(maximum_mw, _load_mw(day, chp, chp.heat_max_mw / thermal))
    minimum_mw = np.maximum(chp.min_mw, _load_mw(day, chp, chp.heat_min_mw / thermal))
    heat = day.bounded(name, "heat_mw", 0.0, chp.heat_max_mw)
    bypassed = day.bounded(name, "bypassed_mw", 0.0, chp.bypass_mw) if chp.bypass_mw else day.zero
    diverted = bypassed + (chp.power_loss_per_heat or 0.0) * (heat - bypassed)
    diverts = chp.bypass_mw or chp.power_loss_per_heat
    output, on = check_operation(
        day, chp, "electricity", _component(chp.fuel), (minimum_mw, maximum_mw), diverted if diverts else None
    )
    fuel_mw = _needed_mw(day, chp, "electric_efficiency", output + diverted, on)
    if extracts:
        day.within(name, "heat_mw from the turbine", heat - bypassed, 0.0, thermal * fuel_mw, "conversion_mw")
    else:
        day.equal(name, "heat_mw for its output", heat, thermal * fuel_mw + bypassed, "conversion_mw")

    day.inject("electricity", chp.electricity_node, output)
    day.inject("heat", chp.heat_node, heat)
    day.charge("heat", "operation", heat_cost, heat)
    if chp.fuel:
        if chp.fuel.price_per_mwh is None:
            day.charge("electricity", _component(chp.fuel), day.given(name, "cost_per_mwh", chp.cost_per_mwh), diverted)
        _burn(day, name, "electricity", chp.fuel, fuel_mw)
    else:
        day.draw("gas", chp.gas_node, _intake(day, name, "fuel_mw", fuel_mw))


def check_boiler(day: Day, boiler: Boiler) -> None:
    output, on = check_operation(day, boiler, "heat", _component(boiler.fuel) if boiler.fuel else f"fuel_{boiler.name}")
    day.inject("heat", boiler.heat_node, output)
    _burn(day, boiler.name, "heat", boiler.fuel, _needed_mw(day, boiler, "efficiency", output, on))


def _needed_mw(day: Day, unit: Unit, ratio: str, load_mw: Array, on: Array) -> Array:
    """The intake for a load, at the ratio in the key of that name or on the unit's curve."""
    if efficiencies := unit.part_load_efficiency:
        intakes_mw = {point_mw: point_mw / efficiency for point_mw, efficiency in efficiencies.items()}
        return per_hour(intakes_mw, unit.min_mw, load_mw, on)
    return load_mw / day.given(unit.name, ratio, dict(unit)[ratio] or 1.0)


def _load_mw(day: Day, chp: Chp, fuel_mw: Values) -> Values:
    """The load at which it burns this much."""
    if efficiencies := chp.part_load_efficiency:
        return through({point_mw / efficiency: point_mw for point_mw, efficiency in efficiencies.items()}, fuel_mw)
    return fuel_mw * day.given(chp.name, "electric_efficiency", chp.electric_efficiency or 1.0)


def _component(fuel: Fuel | None) -> str:
    return f"fuel_{fuel.name}" if fuel and fuel.price_per_mwh is None else "operation"


def _burn(day: Day, name: str, sector: Carrier, fuel: Fuel | None, needed_mw: Array) -> None:
    burnt = _intake(day, name, "fuel_mw", needed_mw)
    if fuel:
        day.emit(name, sector, fuel.co2_t_per_mwh, burnt)
        if fuel.price_per_mwh is not None:
            day.charge(sector, f"fuel_{fuel.name}", day.given(name, "price_per_mwh", fuel.price_per_mwh), burnt)


def converting(intake: Carrier, output: Carrier, ratio: str = "efficiency") -> Callable[[Day, Unit], None]:
    """The rule for a unit that makes one carrier from another, at the ratio in the key of that name."""

    def check(day: Day, unit: Unit) -> None:
        keys = dict(unit)
        made, on = check_operation(day, unit, output, _component(keys.get("fuel")))
        day.inject(output, keys[f"{output}_node"], made)
        needed = _needed_mw(day, unit, ratio, made, on)
        if keys.get("fuel"):
            _burn(day, unit.name, output, keys["fuel"], needed)
        elif keys[ratio] is not None or unit.part_load_efficiency:
            quantity = {"gas": "fuel_mw", "electricity": "power_mw"}[intake]
            day.draw(intake, keys[f"{intake}_node"], _intake(day, unit.name, quantity, needed))

    return check


def _intake(day: Day, name: str, quantity: str, needed_mw: Array) -> Array:
    intake = day.column(name, quantity)
    day.equal(name, f"{quantity} for its output", intake, needed_mw, "conversion_mw")
    return intake
