"""Reserve: capacity bought day-ahead, and the rule by which a plan on one forecast holds it."""

from typing import NamedTuple

from scheduler.algebra.expression import Expression, Value, total
from scheduler.algebra.stage import Role, Stage
from scheduler.assets.conversion import output_range_mw, ports
from scheduler.results import Array, Reserve
from scheduler.system.networks import Node
from scheduler.system.system import Key, System
from scheduler.system.units import Regulation, Unit

_RULE = Node(name="reserve rule")


class Leeway(NamedTuple):
    """How far real time may move a unit from its plan."""

    up_mw: Value
    down_mw: Value


def add_reserves(stage: Stage, unit: Unit, planned: Expression, on: Expression) -> Leeway:
    """Reserve is backed by headroom. It is never part of the plan's own balance, so a plan cannot spend it."""
    terms = unit.regulation or Regulation()
    least, most = output_range_mw(unit)
    power_per_output = sum(port.per_output for port in ports(unit) if port.carrier == "electricity")
    leeway: list[Value] = []
    for way, price, given_limit, headroom in (
        ("up", terms.up_reserve_cost_per_mw_h, terms.up_max_mw, most * on - planned),
        ("down", terms.down_reserve_cost_per_mw_h, terms.down_max_mw, planned - least * on),
    ):
        limit = most if given_limit is None else given_limit
        if price is not None:
            held = stage.commit(unit, f"reserve_{way}_mw", limit)
            stage.pay_ahead(ports(unit)[0].carrier, "reserve", price * held)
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


def add_reserve_rule(stage: Stage) -> None:
    """A plan may fall short of the rule at a price, so that it never sheds load only to keep reserve."""
    for way, held in stage.reserves_mw.items():
        wanted, price = (stage.input(_RULE, f"{way} {name}", report=False) for name in ("wanted", "price"))
        shortfall = stage.variable(_RULE, f"{way} shortfall", report=False)
        stage.require(_RULE, way, total(held) + shortfall >= wanted)
        stage.steer(stage.hours * price * shortfall)


def rule_inputs(reserve: Reserve, system: System) -> dict[Key, Array | float]:
    up_price, down_price = reserve.up_shortfall_cost_per_mw_h, reserve.down_shortfall_cost_per_mw_h
    spill_cost = max((farm.spill_cost_per_mwh for farm in system.wind_farms), default=0.0)
    return {
        (_RULE.name, "up wanted"): reserve.up_mw,
        (_RULE.name, "down wanted"): reserve.down_mw,
        (_RULE.name, "up price"): system.electricity.unserved_cost_per_mwh / 2 if up_price is None else up_price,
        (_RULE.name, "down price"): spill_cost / 2 if down_price is None else down_price,
    }
