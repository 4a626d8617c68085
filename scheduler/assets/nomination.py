"""Day-ahead nominations, and the price of deviating from them."""

from scheduler.algebra.expression import Expression, Relation
from scheduler.algebra.stage import Named, Role, Stage
from scheduler.schema.base import Carrier


def add_nomination(
    stage: Stage,
    asset: Named,
    cost_per_mwh: float | None,
    sector: Carrier,
    taken: Expression,
    least: float,
    most: float,
) -> None:
    if cost_per_mwh is None:
        return
    nominated = stage.commit(asset, "nominated_mw", most, least)
    if stage.ahead and stage.hours < 1:
        reach = 2 * max(most, -least) * stage.starts_hour
        stage.require(asset, "one nomination an hour", Relation(-reach, nominated - nominated.lagged(1), reach))
    if stage.role is not Role.FIRST:
        more, less = (stage.variable(asset, f"{side} nomination", report=False) for side in ("above", "below"))
        stage.require(asset, "imbalance", taken == nominated + more - less)
        stage.pay(sector, "imbalance", cost_per_mwh * (more + less))
