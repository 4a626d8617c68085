"""How every unit runs: output limits, ramps, reserve, and regulation around a day-ahead schedule."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from scheduler.algebra.expression import Expression, Relation, Value
from scheduler.algebra.reach import reach
from scheduler.algebra.stage import Market, Role, Stage
from scheduler.assets.commitment import Status, add_commitment
from scheduler.assets.netting import NetFlows
from scheduler.assets.regulation import Regulation

if TYPE_CHECKING:
    from scheduler.assets.unit import Unit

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
            if sum(each.per_output > 0 for each in unit.ports()) > 1:
                stage.by_products_mw[port.site].append(flow)
        elif stage.role is Role.FIRST and (least_mw := unit.output_range_mw()[0]):
            # It may have to run with nothing to draw on. The scenarios then fall below its least output.
            must_run = stage.input(unit, "must run", report=False) if unit.commitment else 1.0
            stage.shortfall_limits[port.site].append(-port.per_output * least_mw * must_run)
    stage.couplings.append([(port.carrier, port.per_output) for port in unit.ports()])
    if unit.cost_per_mwh < 0:
        stage.markets.append(Market(unit.sector, unit.cost_per_mwh))


class Leeway(NamedTuple):
    """How far real time may move a unit from its plan."""

    up_mw: Value
    down_mw: Value


def add_reserves(stage: Stage, unit: Unit, planned: Expression, floor: Value, ceiling: Value) -> Leeway:
    """Reserve is backed by headroom. It is never part of the plan's own balance, so a plan cannot spend it."""
    terms = unit.regulation or Regulation()
    most = unit.output_range_mw()[1]
    power_per_output = sum(port.per_output for port in unit.ports() if port.carrier == "electricity")
    leeway: list[Value] = []
    for way, price, given_limit, headroom in (
        ("up", terms.up_reserve_cost_per_mw_h, terms.up_max_mw, ceiling - planned),
        ("down", terms.down_reserve_cost_per_mw_h, terms.down_max_mw, planned - floor),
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


def _output(stage: Stage, unit: Unit, on: Expression) -> Expression:
    """The main output within its limits (Turk et al., eqs. 3, 13, 27, 40-42 and 50-52)."""
    least, most = unit.output_range_mw()
    floor, ceiling = (
        least * on,
        (reach(stage, unit, most) if unit.commitment and (stage.ahead or stage.first) else most) * on,
    )
    # A plan falls below the least output only for want of fuel or power.
    breaches = bool(unit.regulation or unit.commitment or least) and not stage.ahead
    breaches |= stage.role is Role.PLAN and bool(least) and any(port.per_output < 0 for port in unit.ports())
    lowest = 0.0 if unit.commitment else least
    if unit.regulation:
        output = planned = stage.commit(unit, "scheduled_mw", most, lowest)
        stage.pay_ahead(unit.sector, "operation", unit.cost_per_mwh * planned)
    else:
        output = planned = stage.variable(unit, "output_mw", 0.0 if breaches else lowest, most)
        stage.pay(unit.sector, "operation", unit.cost_per_mwh * planned)
    if breaches:
        over, under = _breach(stage, unit, "over_mw"), _breach(stage, unit, "under_mw")
        planned = planned if unit.regulation else output + under - over
    leeway = add_reserves(stage, unit, planned, floor, ceiling)
    if stage.ahead and unit.commitment:
        stage.require(unit, "output while on", Relation(floor, planned, ceiling))
    if not breaches:
        return output

    if unit.regulation:
        output = stage.variable(unit, "output_mw", upper=most)
        moved = 0.0 if stage.ahead else _regulate(stage, unit, unit.regulation, leeway)
        stage.require(unit, "regulation", output == planned + moved + over - under)
    if least:
        stage.require(unit, "least output", output + under >= floor)
    if unit.commitment:
        stage.require(unit, "output while off", output - over <= ceiling)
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
        first = unit.max_mw * stage.opens
        drop, surge = (stage.variable(unit, f"opening {way}", upper=first, report=False) for way in ("drop", "surge"))
        stage.steer(TRIP_OVER_BREACH * _breach_weight(stage, unit) * stage.hours * (drop + surge))
        leap = drop - surge
    elif unit.ramp_down_mw_per_h:
        leap = _breach(stage, unit, "trip_mw", TRIP_OVER_BREACH)
    fall_mw, rise_mw = reach_mw(unit.ramp_down_mw_per_h, status.stops), reach_mw(unit.ramp_up_mw_per_h, status.starts)
    stage.require(unit, "ramp", Relation(-fall_mw, change + leap, rise_mw))


def _breach(stage: Stage, unit: Unit, name: str, severity: float = 1.0) -> Expression:
    breach = stage.variable(unit, name)
    stage.slacks[unit.name, name] = breach.index
    stage.pay(unit.sector, "breach", stage.breach_cost_per_mwh * breach)
    stage.steer((severity * _breach_weight(stage, unit) - stage.breach_cost_per_mwh) * stage.hours * breach)
    return breach


def _breach_weight(stage: Stage, unit: Unit) -> Expression:
    dearest = max(max(each.unserved_cost_per_mwh, each.dumping_per_mwh) for each in stage.networks.values())
    factor = BREACH_OVER_SLACK * sum(abs(port.per_output) for port in unit.ports())
    return max(factor * dearest, stage.breach_cost_per_mwh) + factor * stage.premium("breach")
