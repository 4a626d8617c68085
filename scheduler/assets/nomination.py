"""Day-ahead nominations, and the price of deviating from them."""

from math import inf
from typing import NamedTuple

from scheduler.algebra.expression import Expression, Relation, Value
from scheduler.algebra.stage import NO_LIMIT_MW, Named, Role, Stage
from scheduler.schema.base import Carrier
from scheduler.schema.series import Profile


class Deviation(NamedTuple):
    more_mw: Expression
    less_mw: Expression
    cost_per_mwh: Value


def add_nomination(
    stage: Stage,
    asset: Named,
    cost: float | Profile,
    sector: Carrier,
    taken: Expression,
    limits: tuple[Value, Value],
    period_minutes: int = 60,
) -> Deviation:
    nominated = stage.commit(asset, "nominated_mw", limits[1], limits[0])
    if stage.decides_commitments and 60 * stage.hours < period_minutes:
        play = 2 * NO_LIMIT_MW * stage.derive(lambda minute: minute % period_minutes == 0, stage.minute)
        stage.require(asset, "one nomination a period", Relation(-play, nominated - nominated.lagged(1), play))
    # Where two imbalance prices cross, hindsight would deviate without end.
    max_mw = limits[1] - limits[0] if stage.role is Role.BOUND and sector == "electricity" else inf
    more = stage.variable(asset, "above nomination", upper=max_mw, report=False)
    less = stage.variable(asset, "below nomination", upper=max_mw, report=False)
    stage.require(asset, "imbalance", taken == nominated + more - less)
    cost_per_mwh = stage.value(asset, "imbalance_cost_per_mwh", cost)
    stage.pay(sector, "imbalance", cost_per_mwh * (more + less))
    return Deviation(more, less, cost_per_mwh)
