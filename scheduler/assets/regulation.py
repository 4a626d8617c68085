"""The terms of a day-ahead schedule, and of moving off it."""

from typing import Annotated

from scheduler.schema.base import NonNegative, Strict
from scheduler.schema.series import PRICE, Measure, Profile

ReservePrice = Annotated[float | Profile | None, Measure("per MW h", minimum=0.0)]


class Regulation(Strict):
    """Terms on which real time may move a unit off its schedule. Up is more output."""

    up_cost_per_mwh: Annotated[float | Profile | None, PRICE] = None
    """Paid for output above the schedule, besides fuel. Default: the unit's `cost_per_mwh`."""
    down_cost_per_mwh: Annotated[float | Profile | None, PRICE] = None
    """Paid for output below the schedule; a refund is negative, and never more than moving up costs.
    Default: `cost_per_mwh` is refunded."""
    up_max_mw: NonNegative | None = None
    """The most that output may rise above the schedule. Default: up to `max_mw`."""
    down_max_mw: NonNegative | None = None
    """The most that output may fall below the schedule. Default: down to `min_mw`."""
    up_reserve_cost_per_mw_h: ReservePrice = None
    """Price of upward reserve, bought day-ahead. Output may then rise only within it. Default: none is needed."""
    down_reserve_cost_per_mw_h: ReservePrice = None
    """Price of downward reserve, bought day-ahead. Output may then fall only within it. Default: none is needed."""
