"""A policy that counts on less wind than the forecast."""

import numpy as np

from morrow import Morning, Reserve, Schedule


def plan(morning: Morning, trust: float = 0.9, reserve_mw: float = 0.0) -> Schedule:
    wind = {key: trust * values for key, values in morning.forecast.items() if key[1] == "available_mw"}
    held_mw = np.full_like(morning.wind_mw(), reserve_mw)
    return morning.plan(wind, Reserve(up_mw=held_mw, down_mw=held_mw))
