"""How every unit runs: output limits, ramps, reserve, and regulation around a day-ahead schedule."""

from __future__ import annotations

from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from scheduler.algebra.expression import Expression, Relation, Value
from scheduler.algebra.reach import reach
from scheduler.algebra.stage import Market, Role, Stage
from scheduler.assets.commitment import add_commitment
from scheduler.assets.netting import NetFlows
from scheduler.assets.regulation import Regulation

if TYPE_CHECKING:
    from scheduler.assets.unit import Unit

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
        self.diverted = unit.diverted_mw(stage)
        output = self._output()
        if unit.ramps:
            self._limit_ramps(output)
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
            elif stage.role is Role.FIRST and self.least:
                # It may have to run with nothing to draw on. The scenarios then fall below its least output.
                must_run = stage.input(unit, "must run", report=False) if unit.commitment else 1.0
                stage.shortfall_limits[port.site].append(port.per_output * self.least * must_run)
        stage.couplings.append([(port.site[0], port.per_output) for port in self.ports])
        if isinstance(self.cost, Expression) or self.cost < 0:
            stage.markets.append(Market(unit.sector, stage.derive(np.minimum, self.cost, 0.0)))

    def _output(self) -> Expression:
        """The main output within its limits (Turk et al., eqs. 3, 13, 27, 40-42 and 50-52)."""
        stage, unit, least, most, diverted = self.stage, self.unit, self.least, self.most, self.diverted
        decides = unit.commitment and (stage.ahead or stage.first)
        floor, ceiling = least * self.status.on, (reach(stage, unit, most) if decides else most) * self.status.on
        breaches = bool(unit.regulation or unit.commitment or least) and not stage.ahead
        # A plan falls below the least output only for want of fuel or power.
        breaches |= stage.role is Role.PLAN and bool(least) and not all(port.gives for port in self.ports)
        lowest = 0.0 if unit.commitment or diverted else least
        if unit.regulation:
            output = planned = stage.commit(unit, "scheduled_mw", most, lowest)
            stage.pay_ahead(unit.sector, unit.cost_component, self.cost * planned)
        else:
            output = planned = stage.variable(unit, "output_mw", 0.0 if breaches else lowest, most)
            stage.pay(unit.sector, unit.cost_component, self.cost * planned)
        if breaches:
            over, under = self._breach("over_mw"), self._breach("under_mw")
            planned = planned if unit.regulation else output + under - over
        leeway = self._reserves(planned, 0.0 if diverted else floor, ceiling)
        if stage.ahead and (unit.commitment or diverted):
            stage.require(unit, "output while on", Relation(floor, planned + diverted, ceiling))
        if breaches and unit.regulation:
            output = stage.variable(unit, "output_mw", upper=most)
            moved = 0.0 if stage.ahead else self._regulate(*leeway)
            stage.require(unit, "regulation", output == planned + moved + over - under)
        if breaches and least:
            stage.require(unit, "least output", output + diverted + under >= floor)
        if breaches and unit.commitment:
            stage.require(unit, "output while off", output + diverted - over <= ceiling)
        if diverted:
            stage.require(unit, "greatest load", output + diverted <= most)
        return output

    def _reserves(self, planned: Expression, floor: Value, ceiling: Value) -> list[Value]:
        """How far real time may move it up and down. Reserve is no part of the plan's balance, so no plan spends it."""
        stage, unit, terms = self.stage, self.unit, self.terms
        power = next((port for port in self.ports if port.site[0] == "electricity"), None)
        leeway: list[Value] = []
        for way, price, given_limit, headroom in (
            ("up", terms.up_reserve_cost_per_mw_h, terms.up_max_mw, ceiling - planned),
            ("down", terms.down_reserve_cost_per_mw_h, terms.down_max_mw, planned - floor),
        ):
            limit = self.most if given_limit is None else given_limit
            if price is not None:
                held = stage.commit(unit, f"reserve_{way}_mw", limit)
                stage.pay_ahead(unit.sector, "reserve", stage.value(unit, f"{way}_reserve_cost_per_mw_h", price) * held)
                leeway.append(held)
            else:
                leeway.append(limit)
                if stage.role is not Role.PLAN or not power:
                    continue
                held = stage.variable(unit, f"free {way}ward headroom", upper=limit, report=False)
            if stage.ahead:
                stage.require(unit, f"{way}ward headroom", held <= headroom)
            if power:
                stage.reserves_mw["up" if (way == "up") == power.gives else "down"].append(power.per_output * held)
        return leeway

    def _regulate(self, up_mw: Value, down_mw: Value) -> Expression:
        stage, unit, terms = self.stage, self.unit, self.terms
        up, down = stage.variable(unit, "up_mw", upper=up_mw), stage.variable(unit, "down_mw", upper=down_mw)
        up_cost = (
            self.cost if terms.up_cost_per_mwh is None else stage.value(unit, "up_cost_per_mwh", terms.up_cost_per_mwh)
        )
        down_cost = (
            -self.cost
            if terms.down_cost_per_mwh is None
            else stage.value(unit, "down_cost_per_mwh", terms.down_cost_per_mwh)
        )
        stage.pay(unit.sector, "regulation", up_cost * up + stage.derive(np.maximum, down_cost, -up_cost) * down)
        stage.laws.append(NetFlows({(unit.name, "up_mw"): up, (unit.name, "down_mw"): down}))
        return up - down

    def _limit_ramps(self, output: Expression) -> None:
        """Eqs. 6-7 and 43-44. A start or a stop may cross the least output in one step. Without fuel, a unit trips."""
        stage, unit, (_, starts, stops) = self.stage, self.unit, self.status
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
        elif unit.ramp_down_mw_per_h:
            leap = self._breach("trip_mw", TRIP_OVER_BREACH)
        fall_mw = reach_mw(unit.ramp_down_mw_per_h, stops)
        if self.may_fail:  # an outage takes it off from any output
            fall_mw += unit.peak_mw * stage.derive(np.logical_not, self.most)
        stage.require(unit, "ramp", Relation(-fall_mw, change + leap, reach_mw(unit.ramp_up_mw_per_h, starts)))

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
