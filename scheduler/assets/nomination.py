"""Day-ahead nominations, and the price of deviating from them."""

from typing import NamedTuple

from scheduler.algebra.expression import Expression, Relation, Value
from scheduler.algebra.stage import NO_LIMIT_MW, Named, Stage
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
    more = stage.variable(asset, "above nomination", report=False)
    less = stage.variable(asset, "below nomination", report=False)
    stage.require(asset, "imbalance", taken == nominated + more - less)
    cost_per_mwh = stage.value(asset, "imbalance_cost_per_mwh", cost)
    stage.pay(sector, "imbalance", cost_per_mwh * (more + less))
    return Deviation(more, less, cost_per_mwh)
