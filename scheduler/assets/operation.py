"""How every unit runs: output limits, ramps, reserve, and regulation around a day-ahead schedule."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from scheduler.algebra.expression import Expression, Relation, Value
from scheduler.algebra.stage import Role, Stage
from scheduler.assets.commitment import Status, add_commitment
from scheduler.assets.netting import NetFlows
from scheduler.assets.regulation import Regulation

if TYPE_CHECKING:
    from scheduler.assets.unit import Port, Unit

# A breach must weigh more than all the slack that it could save, and a trip more than a day of breaches.
BREACH_OVER_SLACK = 5.0
TRIP_OVER_BREACH = 30.0


def add_operation(stage: Stage, unit: Unit) -> None:
    status = add_commitment(stage, unit, unit.commitment, unit.sector)
    output = _output(stage, unit, status.on)
    if unit.ramps:
        _limit_ramps(stage, unit, output, status)
    for port in unit.ports():
        flow = stage.report(unit, port.quantity, abs(port.per_output) * output)
        (stage.feed if port.per_output > 0 else stage.draw)(unit, port.site, port.quantity)
        if port.cost_per_mwh:
            stage.pay(port.carrier, "operation", port.cost_per_mwh * flow)
        if port.per_output > 0:
            stage.surplus_nodes.add(port.site)
            stage.supply_mw[port.site].append(port.per_output * unit.output_range_mw()[1])
        if stage.ahead and unit.commitment and unit.commitment.min_up_hours:
            _allow_for_forced_running(stage, unit, port)


class Leeway(NamedTuple):
    """How far real time may move a unit from its plan."""

    up_mw: Value
    down_mw: Value


def add_reserves(stage: Stage, unit: Unit, planned: Expression, on: Expression) -> Leeway:
    """Reserve is backed by headroom. It is never part of the plan's own balance, so a plan cannot spend it."""
    terms = unit.regulation or Regulation()
    least, most = unit.output_range_mw()
    power_per_output = sum(port.per_output for port in unit.ports() if port.carrier == "electricity")
    leeway: list[Value] = []
    for way, price, given_limit, headroom in (
        ("up", terms.up_reserve_cost_per_mw_h, terms.up_max_mw, most * on - planned),
        ("down", terms.down_reserve_cost_per_mw_h, terms.down_max_mw, planned - least * on),
    ):
        limit = most if given_limit is None else given_limit
        if price is not None:
            held = stage.commit(unit, f"reserve_{way}_mw", limit)
            stage.pay_ahead(unit.sector, "reserve", price * held)
            leeway.append(held)
        else:
            leeway.append(limit)
            if stage.role is not Role.PLAN or not power_per_output:
                continue
            held = stage.variable(unit, f"free {way}ward headroom", upper=limit, report=False)
        if stage.ahead:
            stage.require(unit, f"{way}ward headroom", held <= headroom)
        raises_supply = (way == "up") == (power_per_output > 0)
        stage.reserves_mw["up" if raises_supply else "down"].append(abs(power_per_output) * held)
    return Leeway(*leeway)


def _allow_for_forced_running(stage: Stage, unit: Unit, port: Port) -> None:
    """Yesterday's start may keep a unit on with no use for its output, or nothing to draw on. A plan must exist."""
    if port.per_output > 0:
        stage.planned_surplus_nodes.add(port.site)
    elif least_mw := unit.output_range_mw()[0]:
        must_run = stage.input(unit, "must run", report=False)
        stage.shortfall_limits[port.site].append(-port.per_output * least_mw * must_run)


def _output(stage: Stage, unit: Unit, on: Expression) -> Expression:
    """The main output within its limits (Turk et al., eqs. 3, 13, 27, 40-42 and 50-52)."""
    least, most = unit.output_range_mw()
    sector, floor = unit.sector, 0.0 if unit.commitment else least
    if unit.regulation:
        planned = stage.commit(unit, "scheduled_mw", most, floor)
        stage.pay_ahead(sector, "operation", unit.cost_per_mwh * planned)
    else:
        planned = stage.variable(unit, "output_mw", floor if stage.ahead else 0.0, most)
        stage.pay(sector, "operation", unit.cost_per_mwh * planned)
    leeway = add_reserves(stage, unit, planned, on)
    if stage.ahead or not (unit.regulation or unit.commitment or least):
        if unit.commitment:
            stage.require(unit, "output while on", Relation(least * on, planned, most * on))
        return planned

    output = planned
    over, under = _breach(stage, unit, "over_mw"), _breach(stage, unit, "under_mw")
    if unit.regulation:
        output = stage.variable(unit, "output_mw", upper=most)
        moved = _regulate(stage, unit, unit.regulation, leeway)
        stage.require(unit, "regulation", output == planned + moved + over - under)
    if least:
        stage.require(unit, "least output", output + under >= least * on)
    if unit.commitment:
        stage.require(unit, "output while off", output - over <= most * on)
    return output


def _regulate(stage: Stage, unit: Unit, terms: Regulation, leeway: Leeway) -> Expression:
    up, down = stage.variable(unit, "up_mw", upper=leeway.up_mw), stage.variable(unit, "down_mw", upper=leeway.down_mw)
    up_cost = unit.cost_per_mwh if terms.up_cost_per_mwh is None else terms.up_cost_per_mwh
    down_cost = -unit.cost_per_mwh if terms.down_cost_per_mwh is None else terms.down_cost_per_mwh
    stage.pay(unit.sector, "regulation", up_cost * up + down_cost * down)
    stage.laws.append(NetFlows({(unit.name, "up_mw"): up, (unit.name, "down_mw"): down}))
    return up - down


def _limit_ramps(stage: Stage, unit: Unit, output: Expression, status: Status) -> None:
    """Eqs. 6-7 and 43-44. A start or a stop may cross the least output in one step. Without fuel, a unit trips."""

    def reach_mw(mw_per_h: float | None, switching: Expression) -> Value:
        if mw_per_h is None:
            return unit.max_mw
        return stage.hours * mw_per_h + max(unit.output_range_mw()[0] - stage.hours * mw_per_h, 0.0) * switching

    change = output - stage.previous(unit, "output_mw", output, 0.0, unit.max_mw)
    leap: Value = 0.0
    if stage.ahead:
        # The opening output is real time's, and may lie too far from anything that can be planned.
        reach = unit.max_mw * stage.opens
        drop, surge = (stage.variable(unit, f"opening {way}", upper=reach, report=False) for way in ("drop", "surge"))
        stage.steer(TRIP_OVER_BREACH * _breach_weight(stage, unit) * stage.hours * (drop + surge))
        leap = drop - surge
    elif unit.ramp_down_mw_per_h:
        leap = _breach(stage, unit, "trip_mw", TRIP_OVER_BREACH)
    fall_mw, rise_mw = reach_mw(unit.ramp_down_mw_per_h, status.stops), reach_mw(unit.ramp_up_mw_per_h, status.starts)
    stage.require(unit, "ramp", Relation(-fall_mw, change + leap, rise_mw))


def _breach(stage: Stage, unit: Unit, name: str, severity: float = 1.0) -> Expression:
    breach = stage.variable(unit, name)
    stage.pay(unit.sector, "breach", stage.breach_cost_per_mwh * breach)
    stage.steer((severity * _breach_weight(stage, unit) - stage.breach_cost_per_mwh) * stage.hours * breach)
    return breach


def _breach_weight(stage: Stage, unit: Unit) -> float:
    dearest = max(max(each.unserved_cost_per_mwh, each.dumping_per_mwh) for each in stage.networks.values())
    return max(
        BREACH_OVER_SLACK * dearest * sum(abs(port.per_output) for port in unit.ports()), stage.breach_cost_per_mwh
    )
