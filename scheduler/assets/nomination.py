"""Day-ahead nominations, and the price of deviating from them."""

from scheduler.algebra.expression import Expression, Relation, Value
from scheduler.algebra.stage import NO_LIMIT_MW, Named, Stage
from scheduler.schema.base import Carrier
from scheduler.schema.series import Profile


def add_nomination(
    stage: Stage,
    asset: Named,
    cost: float | Profile | None,
    sector: Carrier,
    taken: Expression,
    least: Value,
    most: Value,
) -> Value:
    """Gives the charge for each MWh of deviation."""
    if cost is None:
        return 0.0
    nominated, cost_per_mwh = (
        stage.commit(asset, "nominated_mw", most, least),
        stage.value(asset, "imbalance_cost_per_mwh", cost),
    )
    if stage.ahead and stage.hours < 1:
        reach = 2 * NO_LIMIT_MW * stage.starts_hour
        stage.require(asset, "one nomination an hour", Relation(-reach, nominated - nominated.lagged(1), reach))
    more, less = (stage.variable(asset, f"{side} nomination", report=False) for side in ("above", "below"))
    stage.require(asset, "imbalance", taken == nominated + more - less)
    stage.pay(sector, "imbalance", cost_per_mwh * (more + less))
    return cost_per_mwh
