"""What holds for the main output of every unit: limits, ramps, the day-ahead schedule, and their costs."""

from scheduler.checker.day import Day
from scheduler.results import Array
from scheduler.system.base import Carrier
from scheduler.system.units import Regulation, Unit


def check_operation(day: Day, unit: Unit, sector: Carrier, breach_cost_per_mwh: float) -> tuple[Array, Array]:
    """The unit's output, and the breach by which it may fall short of its lower limits."""
    output = day.bounded(unit.name, "output_mw", 0.0, unit.max_mw)
    if unit.regulation is None:
        under = day.zero
        day.charge(sector, "operation", unit.cost_per_mwh, output)
    else:
        over = day.bounded(unit.name, "over_mw", 0.0)
        under = day.bounded(unit.name, "under_mw", 0.0)
        _check_regulation(day, unit, unit.regulation, sector, over - under)
        day.charge(sector, "breach", breach_cost_per_mwh, over + under)
    day.within(unit.name, "output_mw", output, unit.min_mw - under)
    _check_ramps(day, unit, sector, breach_cost_per_mwh)
    return output, under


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


def _check_ramps(day: Day, unit: Unit, sector: Carrier, breach_cost_per_mwh: float) -> None:
    if unit.ramp_up_mw_per_h is None and unit.ramp_down_mw_per_h is None:
        return
    output = day.column(unit.name, "output_mw")
    before = day.previous(unit.name, "output_mw", default=output[0])
    if unit.ramp_up_mw_per_h is not None:
        limit = unit.ramp_up_mw_per_h * day.step_hours
        day.within(unit.name, "ramp up of output_mw", output - before, None, limit, "ramp_mw", [output])
    if unit.ramp_down_mw_per_h is not None:
        trip = day.bounded(unit.name, "trip_mw", 0.0)
        excused = unit.ramp_down_mw_per_h * day.step_hours + trip
        day.within(unit.name, "ramp down of output_mw", before - output, None, excused, "ramp_mw", [before])
        day.charge(sector, "breach", breach_cost_per_mwh, trip)
