"""How every unit runs: output limits, ramps, reserve, and regulation around a day-ahead schedule."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from scheduler.algebra.big_m import reach
from scheduler.algebra.expression import Expression, Relation, Value
from scheduler.algebra.stage import Market, Role, Stage
from scheduler.assets.commitment import add_commitment
from scheduler.assets.netting import TIE_BREAK_PER_MWH, NetFlows
from scheduler.assets.regulation import Regulation

if TYPE_CHECKING:
    from scheduler.assets.unit import Port, Unit

# A breach must weigh more than all the slack that it could save, and a trip more than a day of breaches.
BREACH_OVER_SLACK = 5.0
TRIP_OVER_BREACH = 30.0


def is_available(least_mw: Any, most_mw: Any) -> Any:
    return (most_mw > 0) & (most_mw >= least_mw - 1e-9)


class Operation:
    """Writes one unit's equations into a stage."""

    def __init__(self, stage: Stage, unit: Unit) -> None:
        self.stage, self.unit, self.ports = stage, unit, unit.ports(stage)
        self.terms, self.cost = unit.regulation or Regulation(), unit.value(stage, "cost_per_mwh")
        self.least, self.most = self._limits()
        self.may_fail = isinstance(self.most, Expression)
        self.status = add_commitment(stage, unit, unit.commitment, unit.sector, self.may_fail)
        if stage.role is Role.LATER:  # any sooner, and a plan would put off a start to get it by a fraction
            stage.whole_hours[unit.name, "on"] = unit.memory_hours()
        self.diverted = unit.diverted_mw(stage)
        self.power = next((port for port in self.ports if port.site[0] == "electricity"), None)
        output, room = self._output()
        ramping = self._limit_ramps(output) if unit.ramps else {}
        if stage.counts_reserve and self.power:
            self._offer_reserve(self.power, room, ramping)
        self.load_mw = output + self.diverted
        self._connect(output)

    def _limits(self) -> tuple[Value, Value]:
        """Both are 0 while the unit is out."""
        keys = self.unit.limit_keys

        def limit(which: int, *values: Any) -> Any:
            limits = self.unit.limits_mw(dict(zip(keys, values, strict=True)).__getitem__)
            return limits[which] * is_available(*limits)

        values = [self.unit.value(self.stage, key) for key in keys]
        has_least = self.unit.limits_mw(lambda _: 1.0)[0] > 0
        return self.stage.derive(partial(limit, 0), *values) if has_least else 0.0, self.stage.derive(
            partial(limit, 1), *values
        )

    def _connect(self, output: Expression) -> None:
        stage, unit = self.stage, self.unit
        for port in self.ports:
            flow = output if port is self.ports[0] else unit.flow_mw(stage, port, self.load_mw)
            stage.report(unit, port.quantity, flow)
            (stage.feed if port.gives else stage.draw)(unit, port.site, port.quantity)
            if port.gives:
                stage.surplus_nodes.add(port.site)
                stage.supply_mw[port.site].append(port.per_output * self.most)
                if sum(each.gives for each in self.ports) > 1:
                    stage.by_products_mw[port.site].append(flow)
        stage.couplings.append([(port.site[0], port.per_output) for port in self.ports])
        if isinstance(self.cost, Expression) or self.cost < 0:
            stage.markets.append(Market(unit.sector, stage.derive(np.minimum, self.cost, 0.0)))

    def _output(self) -> tuple[Expression, dict[str, list[Value]]]:
        """The main output within its limits (eqs. 3, 13, 27, 40-42 and 50-52), and the limits on moving it further."""
        stage, unit, least, most, diverted = self.stage, self.unit, self.least, self.most, self.diverted
        decides = unit.commitment and (stage.ahead or stage.first)
        floor, ceiling = least * self.status.on, (reach(stage, unit, most) if decides else most) * self.status.on
        if stage.role in (Role.PLAN, Role.LATER):  # a plan falls below the least output only for want of fuel or power
            breaches = bool(least) and not all(port.gives for port in self.ports)
        else:
            breaches = bool(unit.regulation or unit.commitment or least)
        over, under = (self._breach(name) if breaches else 0.0 for name in ("over_mw", "under_mw"))
        bounded = not (breaches or unit.commitment or diverted)
        output = stage.variable(unit, "output_mw", least if bounded else 0.0, most)
        room: dict[str, list[Value]] = {
            "up": [ceiling - output + over],
            "down": [output + under - (0.0 if diverted else floor)],
        }
        if unit.regulation:
            for way, (leeway, bought) in self._regulate(
                output - over + under, 0.0 if diverted else floor, ceiling
            ).items():
                room[way] = [leeway] if bought and not self.status.called else [leeway, *room[way]]
        else:
            stage.pay(unit.sector, unit.cost_component, self.cost * output)
        if least and not bounded:
            stage.require(unit, "least output", output + diverted + under >= floor)
        if unit.commitment:
            stage.require(unit, "output while off", output + diverted - over <= ceiling)
        if diverted:
            stage.require(unit, "greatest load", output + diverted <= most)
        return output, room

    def _regulate(self, output: Expression, floor: Value, ceiling: Value) -> dict[str, tuple[Value, bool]]:
        """A schedule, and moves off it. Gives how much further it may move each way, and whether that was bought."""
        stage, unit, terms = self.stage, self.unit, self.terms
        scheduled = stage.commit(unit, "scheduled_mw", self.most)
        stage.pay_ahead(unit.sector, unit.cost_component, self.cost * scheduled)
        limits: dict[str, tuple[Value, bool]] = {}
        for way, price, given_limit, headroom in (
            ("up", terms.up_reserve_cost_per_mw_h, terms.up_max_mw, ceiling - scheduled),
            ("down", terms.down_reserve_cost_per_mw_h, terms.down_max_mw, scheduled - floor),
        ):
            limit: Value = self.most if given_limit is None else given_limit
            if price is not None:
                limit = stage.commit(unit, f"reserve_{way}_mw", limit)
                stage.pay_ahead(
                    unit.sector, "reserve", stage.value(unit, f"{way}_reserve_cost_per_mw_h", price) * limit
                )
            if stage.ahead:
                stage.require(unit, f"{way}ward headroom", headroom >= (0.0 if price is None else limit))
            limits[way] = limit, price is not None
        limits["up"] = limits["up"][0] + self.most * self.status.called, limits["up"][1]
        up, down = (stage.variable(unit, f"{way}_mw", upper=limit) for way, (limit, _) in limits.items())
        stage.require(unit, "regulation", output == scheduled + up - down)
        up_cost = (
            self.cost if terms.up_cost_per_mwh is None else stage.value(unit, "up_cost_per_mwh", terms.up_cost_per_mwh)
        )
        down_cost = (
            -self.cost
            if terms.down_cost_per_mwh is None
            else stage.value(unit, "down_cost_per_mwh", terms.down_cost_per_mwh)
        )
        stage.pay(unit.sector, "regulation", up_cost * up + stage.derive(np.maximum, down_cost, -up_cost) * down)
        if stage.ahead:
            stage.steer(TIE_BREAK_PER_MWH * stage.hours * (up + down))  # a plan moves off its schedule only for a gain
        stage.laws.append(NetFlows({(unit.name, "up_mw"): up, (unit.name, "down_mw"): down}))
        moved = {"up": up - down, "down": down - up}
        return {way: (limit - moved[way], bought) for way, (limit, bought) in limits.items()}

    def _offer_reserve(self, power: Port, room: Mapping[str, list[Value]], ramping: Mapping[str, Value]) -> None:
        """What it could still add to the supply or take from it. What a plan spends itself does not count."""
        stage = self.stage
        for way, limits in room.items():
            effect = "up" if (way == "up") == power.gives else "down"
            if stage.wary and effect == "down":
                continue
            if not (stage.wary and ramping):
                held = stage.least_of(self.unit, f"{way}ward room", limits)
            elif stage.role is Role.REAL:  # from the next step on, it could ramp at its fastest
                held = stage.least_of(self.unit, f"{way}ward room", [self.unit.peak_mw * (1 - stage.opens), *limits])
                stage.require(self.unit, f"{way}ward reach", held <= ramping[way] + held.lagged(1))
            else:
                held = stage.least_of(self.unit, f"{way}ward room", [*limits, ramping[way]])
            stage.reserves_mw[effect].append(power.per_output * held)

    def _limit_ramps(self, output: Expression) -> dict[str, Value]:
        """Eqs. 6-7 and 43-44. A start or a stop may cross the least output in one step. Without fuel, a unit trips."""
        stage, unit, starts, stops = self.stage, self.unit, self.status.starts, self.status.stops
        if self.may_fail and not unit.commitment:
            starts = stage.input(unit, "returns", report=False)

        def reach_mw(mw_per_h: float | None, switching: Expression) -> Value:
            if mw_per_h is None:
                return unit.peak_mw
            step_mw = stage.hours * mw_per_h
            return step_mw + stage.derive(np.maximum, self.least - step_mw, 0.0) * switching

        change = output - stage.previous(unit, "output_mw", output, 0.0, unit.peak_mw)
        leap: Value = 0.0
        if stage.ahead:
            # The opening output is real time's, and may lie too far from anything that can be planned.
            first = unit.peak_mw * stage.opens
            drop, surge = (
                stage.variable(unit, f"opening {way}", upper=first, report=False) for way in ("drop", "surge")
            )
            stage.steer(TRIP_OVER_BREACH * self._breach_weight * stage.hours * (drop + surge))
            leap = drop - surge
        if unit.ramp_down_mw_per_h and (stage.role is Role.BOUND or not stage.ahead):
            leap += self._breach("trip_mw", TRIP_OVER_BREACH)
        fall_mw = reach_mw(unit.ramp_down_mw_per_h, stops)
        if self.may_fail:  # an outage takes it off from any output
            fall_mw += unit.peak_mw * stage.derive(np.logical_not, self.most)
        rise_mw = reach_mw(unit.ramp_up_mw_per_h, starts)
        stage.require(unit, "ramp", Relation(-fall_mw, change + leap, rise_mw))
        return {"up": rise_mw - change - leap, "down": fall_mw + change + leap}

    def _breach(self, name: str, severity: float = 1.0) -> Expression:
        stage = self.stage
        breach = stage.variable(self.unit, name)
        stage.slacks[self.unit.name, name] = breach.index
        stage.pay(self.unit.sector, "breach", stage.breach_cost_per_mwh * breach)
        stage.steer((severity * self._breach_weight - stage.breach_cost_per_mwh) * stage.hours * breach)
        return breach

    @cached_property
    def _breach_weight(self) -> Value:
        stage = self.stage
        dearest = max(max(each.unserved_cost_per_mwh, each.dumping_per_mwh) for each in stage.networks.values())
        factor = BREACH_OVER_SLACK * sum(port.per_output for port in self.ports)
        return stage.derive(np.maximum, factor * dearest, stage.breach_cost_per_mwh) + factor * stage.premium("breach")
