"""Rules for units that turn one carrier into another."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from scheduler.checker.day import Day
from scheduler.checker.operation import check_operation
from scheduler.results import Array
from scheduler.schema.base import Carrier

if TYPE_CHECKING:
    from scheduler.assets.chp import Chp
    from scheduler.assets.unit import Unit


def check_chp(day: Day, chp: Chp) -> None:
    heat_per_output = chp.heat_efficiency / chp.electric_efficiency
    least_mw = max(chp.min_mw, chp.heat_min_mw / heat_per_output)
    greatest_mw = chp.max_mw if chp.heat_max_mw is None else min(chp.max_mw, chp.heat_max_mw / heat_per_output)
    output = check_operation(day, chp, "electricity", (least_mw, greatest_mw))
    heat = day.column(chp.name, "heat_mw")
    day.equal(chp.name, "heat_mw for its output", heat, heat_per_output * output, "conversion_mw")

    day.inject("electricity", chp.electricity_node, output)
    day.inject("heat", chp.heat_node, heat)
    day.draw("gas", chp.gas_node, _intake(day, chp.name, "fuel_mw", output / chp.electric_efficiency))
    day.charge("heat", "operation", chp.heat_cost_per_mwh, heat)


def converting(intake: Carrier, output: Carrier, ratio: str = "efficiency") -> Callable[[Day, Unit], None]:
    """The rule for a unit that makes one carrier from another, at the ratio in the key of that name."""

    def check(day: Day, unit: Unit) -> None:
        keys, made = dict(unit), check_operation(day, unit, output)
        day.inject(output, keys[f"{output}_node"], made)
        if keys[ratio] is not None:
            quantity = {"gas": "fuel_mw", "electricity": "power_mw"}[intake]
            day.draw(intake, keys[f"{intake}_node"], _intake(day, unit.name, quantity, made / keys[ratio]))

    return check


def _intake(day: Day, name: str, quantity: str, needed_mw: Array) -> Array:
    intake = day.column(name, quantity)
    day.equal(name, f"{quantity} for its output", intake, needed_mw, "conversion_mw")
    return intake
