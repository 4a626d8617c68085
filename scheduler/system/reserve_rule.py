"""The rule by which a plan on one forecast holds reserve."""

from scheduler.algebra.expression import total
from scheduler.algebra.stage import Stage
from scheduler.schema.base import Key
from scheduler.schema.networks import Node
from scheduler.schema.results import Array, Reserve
from scheduler.system.system import System

_RULE = Node(name="reserve rule")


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
