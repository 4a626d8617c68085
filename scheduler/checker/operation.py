"""What holds for the main output of every unit: limits, ramps, the day-ahead schedule, and their costs."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from scheduler.checker.commitment import Status, check_commitment
from scheduler.checker.day import Day
from scheduler.results import Array
from scheduler.schema.base import Carrier

if TYPE_CHECKING:
    from scheduler.assets.regulation import Regulation
    from scheduler.assets.unit import Unit


def check_operation(day: Day, unit: Unit, sector: Carrier, range_mw: tuple[float, float] | None = None) -> Array:
    """Returns the unit's output. `range_mw` is its least and greatest output, where other limits narrow them."""
    name = unit.name
    least_mw, greatest_mw = range_mw or (unit.min_mw, unit.max_mw)
    status = check_commitment(day, unit, sector)
    low, high = least_mw * status.on, greatest_mw * status.on
    output = day.bounded(name, "output_mw", 0.0, greatest_mw)
    over = under = day.zero
    if unit.regulation or unit.commitment or least_mw:
        over, under = day.bounded(name, "over_mw", 0.0), day.bounded(name, "under_mw", 0.0)
        day.charge(sector, "breach", day.breach_cost_per_mwh, over + under)
    if unit.regulation is None:
        day.charge(sector, "operation", unit.cost_per_mwh, output)
    else:
        _check_regulation(day, unit, unit.regulation, sector, over - under)
        _check_schedule(day, name, unit.regulation, sector, low, high)
    day.within(name, "output_mw", output, low - under, high + over)
    _check_ramps(day, unit, sector, status, least_mw)
    return output


def _check_regulation(day: Day, unit: Unit, terms: Regulation, sector: Carrier, breach_mw: Array) -> None:
    name = unit.name
    scheduled = day.commitment(name, "scheduled_mw")
    up = day.bounded(name, "up_mw", 0.0, terms.up_max_mw)
    down = day.bounded(name, "down_mw", 0.0, terms.down_max_mw)
    output, moved = day.column(name, "output_mw"), scheduled + up - down + breach_mw
    day.equal(name, "output_mw after regulation and breaches", output, moved, "regulation_mw", [scheduled])

    up_price = unit.cost_per_mwh if terms.up_cost_per_mwh is None else terms.up_cost_per_mwh
    down_price = -unit.cost_per_mwh if terms.down_cost_per_mwh is None else terms.down_cost_per_mwh
    day.charge(sector, "operation", unit.cost_per_mwh, scheduled)
    day.charge(sector, "regulation", up_price, up)
    day.charge(sector, "regulation", down_price, down)


def _check_schedule(day: Day, name: str, terms: Regulation, sector: Carrier, low: Array, high: Array) -> None:
    """The schedule lies in the unit's range with room for its reserve, and movement stays within that reserve."""
    scheduled = day.commitment(name, "scheduled_mw")
    day.within(name, "scheduled_mw", scheduled, low, high)
    for direction, price, max_mw, headroom in (
        ("up", terms.up_reserve_cost_per_mw_h, terms.up_max_mw, high - scheduled),
        ("down", terms.down_reserve_cost_per_mw_h, terms.down_max_mw, scheduled - low),
    ):
        if price is None:
            continue
        quantity = f"reserve_{direction}_mw"
        reserve = day.commitment(name, quantity)
        day.within(name, quantity, reserve, 0.0, max_mw)
        day.within(name, f"{quantity}, against the schedule's headroom,", reserve, None, headroom, terms=[scheduled])
        day.within(name, f"{direction}_mw, against its reserve,", day.column(name, f"{direction}_mw"), None, reserve)
        day.charge(sector, "reserve", price, reserve)


def _check_ramps(day: Day, unit: Unit, sector: Carrier, status: Status, least_mw: float) -> None:
    """However slow a unit is, it may start to its least output and stop from it."""
    if unit.ramp_up_mw_per_h is None and unit.ramp_down_mw_per_h is None:
        return
    output = day.column(unit.name, "output_mw")
    before = day.previous(unit.name, "output_mw", default=output[0])
    if unit.ramp_up_mw_per_h is not None:
        limit = np.maximum(unit.ramp_up_mw_per_h * day.step_hours, least_mw * status.starts)
        day.within(unit.name, "ramp up of output_mw", output - before, None, limit, "ramp_mw", [output])
    if unit.ramp_down_mw_per_h is not None:
        trip = day.bounded(unit.name, "trip_mw", 0.0)
        excused = np.maximum(unit.ramp_down_mw_per_h * day.step_hours, least_mw * status.stops) + trip
        day.within(unit.name, "ramp down of output_mw", before - output, None, excused, "ramp_mw", [before])
        day.charge(sector, "breach", day.breach_cost_per_mwh, trip)
