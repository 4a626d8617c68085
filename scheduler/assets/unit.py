"""Units: output limits, ramps, and regulation around a day-ahead schedule."""

from math import inf

from scheduler.algebra.expression import Expression, Relation, Value
from scheduler.algebra.stage import Stage
from scheduler.assets.conversion import output_range_mw, ports
from scheduler.system.base import CARRIERS
from scheduler.system.system import System
from scheduler.system.units import Regulation, Unit

# A breach must weigh more than all the slack that it could save, and a trip more than a day of breaches.
BREACH_OVER_SLACK = 5.0
TRIP_OVER_BREACH = 30.0


def add_unit(stage: Stage, unit: Unit, system: System) -> None:
    least, most = output_range_mw(unit)
    sector = ports(unit)[0].carrier
    if unit.regulation is None:
        output = stage.variable(unit, "output_mw", least, most)
        stage.pay(sector, "operation", unit.cost_per_mwh * output)
    else:
        scheduled = stage.commit(unit, "scheduled_mw", most, least)
        stage.pay_ahead(sector, "operation", unit.cost_per_mwh * scheduled)
        output = scheduled if stage.ahead else _regulate(stage, unit, unit.regulation, scheduled, system)
    if unit.ramp_up_mw_per_h or unit.ramp_down_mw_per_h:
        _limit_ramps(stage, unit, output, system)
    for port in ports(unit):
        flow = stage.report(unit, port.quantity, abs(port.per_output) * output)
        stage.inject(port.carrier, port.node, port.per_output * output)
        if port.cost_per_mwh:
            stage.pay(port.carrier, "operation", port.cost_per_mwh * flow)
        if port.per_output > 0:
            stage.surplus_nodes.add((port.carrier, port.node))


def _regulate(stage: Stage, unit: Unit, terms: Regulation, scheduled: Expression, system: System) -> Expression:
    """Real-time output (Turk et al., eqs. 40-42 and 50-52)."""
    least, most = output_range_mw(unit)
    up = stage.variable(unit, "up_mw", upper=most if terms.up_max_mw is None else terms.up_max_mw)
    down = stage.variable(unit, "down_mw", upper=most if terms.down_max_mw is None else terms.down_max_mw)
    over, under = _breach(stage, unit, "over_mw", system), _breach(stage, unit, "under_mw", system)
    output = stage.variable(unit, "output_mw", upper=most)
    stage.require(unit, "regulation", output == scheduled + up - down + over - under)
    if least:
        stage.require(unit, "least output", output + under >= least)
    up_cost = unit.cost_per_mwh if terms.up_cost_per_mwh is None else terms.up_cost_per_mwh
    down_cost = -unit.cost_per_mwh if terms.down_cost_per_mwh is None else terms.down_cost_per_mwh
    stage.pay(ports(unit)[0].carrier, "regulation", up_cost * up + down_cost * down)
    return output


def _limit_ramps(stage: Stage, unit: Unit, output: Expression, system: System) -> None:
    """Eqs. 6-7 and 43-44. A unit that loses its fuel trips, whatever its ramp limit."""
    rise_mw = stage.hours * (unit.ramp_up_mw_per_h or inf)
    fall_mw = stage.hours * (unit.ramp_down_mw_per_h or inf)
    change = output - stage.previous(unit, "output_mw", output, 0.0, unit.max_mw)
    leap: Value = 0.0
    if stage.ahead:
        # The opening output is real time's, and may lie too far from anything that can be planned.
        reach = unit.max_mw * stage.opens
        drop, surge = (stage.variable(unit, f"opening {way}", upper=reach, report=False) for way in ("drop", "surge"))
        stage.steer(TRIP_OVER_BREACH * _breach_weight(unit, system) * stage.hours * (drop + surge))
        leap = drop - surge
    elif unit.ramp_down_mw_per_h:
        leap = _breach(stage, unit, "trip_mw", system, TRIP_OVER_BREACH)
    stage.require(unit, "ramp", Relation(-fall_mw, change + leap, rise_mw))


def _breach(stage: Stage, unit: Unit, name: str, system: System, severity: float = 1.0) -> Expression:
    breach = stage.variable(unit, name)
    stage.pay(ports(unit)[0].carrier, "breach", system.breach_cost_per_mwh * breach)
    stage.steer((severity * _breach_weight(unit, system) - system.breach_cost_per_mwh) * stage.hours * breach)
    return breach


def _breach_weight(unit: Unit, system: System) -> float:
    networks = [system.network(carrier) for carrier in CARRIERS]
    dearest = max(max(each.unserved_cost_per_mwh, each.dumped_cost_per_mwh or 0) for each in networks)
    return max(
        BREACH_OVER_SLACK * dearest * sum(abs(port.per_output) for port in ports(unit)), system.breach_cost_per_mwh
    )
