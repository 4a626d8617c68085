"""Where the measured wind fell among the draws."""

from itertools import pairwise

import numpy as np

from scheduler.schema.results import Array
from scheduler.system.system import System
from simulator.replay.day import PolicyDay
from simulator.replay.fan import FAN, PERCENTILES

BANDS = (60, 90, 98)
"""Central bands, by the percentage of the draws that each holds."""
BIN_LABELS = (
    f"under {PERCENTILES[0]}",
    *(f"{low}\N{EN DASH}{high}" for low, high in pairwise(PERCENTILES)),
    f"over {PERCENTILES[-1]}",
)
_EDGES = np.array([0, *PERCENTILES, 100])
# A run of equal draws ends somewhere between two percentiles: on average, halfway.
_TIE_ENDS = np.array([0, *((low + high) / 2 for low, high in pairwise(PERCENTILES)), 100])
_TIE_MW = 1e-9


def count_below(fan_mw: Array, measured_mw: Array) -> Array:
    """How many steps lie below each edge. One that ties with percentiles, as in a calm, is spread over their bins."""
    under = (fan_mw < measured_mw[:, None] - _TIE_MW).sum(axis=1, keepdims=True)
    reached = (fan_mw <= measured_mw[:, None] + _TIE_MW).sum(axis=1, keepdims=True)
    low = np.where(reached > under, _TIE_ENDS[under], _EDGES[under])
    high = np.where(reached > under, _TIE_ENDS[reached], _EDGES[reached + 1])
    return np.clip((_EDGES - low) / (high - low), 0, 1).sum(axis=0)


class Calibration:
    """One policy's tally, over the days on which it drew scenarios."""

    def __init__(self, system: System) -> None:
        self._system = system
        self.steps = 0
        self._below = np.zeros(len(_EDGES))

    def add(self, day: PolicyDay) -> None:
        outlook = day.schedule.outlook
        if outlook is not None and FAN[0] in outlook:
            measured_mw = self._system.wind_mw(day.dispatch.values)
            self._below += count_below(np.column_stack([outlook[key] for key in FAN]), measured_mw)
            self.steps += len(measured_mw)

    def ratios(self) -> list[float]:
        """Each bin's share of the measurements over its share of the draws."""
        return (np.diff(self._below) / self.steps / (np.diff(_EDGES) / 100)).round(3).tolist()

    def percent_below(self, percentile: float) -> float:
        return float(100 * np.interp(percentile, _EDGES, self._below) / self.steps)

    def percent_within(self, band: int) -> float:
        return self.percent_below(50 + band / 2) - self.percent_below(50 - band / 2)
