"""The penalty on deviating from a nomination, where the imbalance prices are not known in advance."""

import datetime as dt
from collections.abc import Callable, Mapping

import numpy as np

from scheduler.assets.grid_connection import DEVIATION_PENALTY
from scheduler.schema.base import Key
from scheduler.schema.results import Array
from scheduler.system.system import System
from simulator.world.clock import ONE_DAY

DAYS_BACK = range(2, 30)
"""The day before is still running at gate closure."""
SHARE_OF_PRICE = 0.5
"""Stands in until a day has been settled."""


def deviation_penalties(
    system: System, date: dt.date, forecast: Mapping[Key, Array], settled: Callable[[dt.date], Mapping[Key, Array]]
) -> dict[Key, Array]:
    """The mean distance of the imbalance prices from the day-ahead price, the same both ways, so no bet pays."""
    penalties = {}
    for name in (link.name for link in system.grid_connections if link.imbalance_price_per_mwh):
        days = [settled(date - back * ONE_DAY) for back in DAYS_BACK]
        keys = [key for key in ((name, "imbalance_price_per_mwh"), (name, "surplus_price_per_mwh")) if key in days[0]]
        apart = np.concatenate([np.abs(day[key] - day[name, "price_per_mwh"]) for day in days for key in keys])
        price = forecast[name, "price_per_mwh"]
        known = apart[~np.isnan(apart)]
        usual = known.mean() if len(known) else SHARE_OF_PRICE * np.abs(price).mean()
        penalties[name, DEVIATION_PENALTY] = np.full(len(price), usual)
    return penalties
