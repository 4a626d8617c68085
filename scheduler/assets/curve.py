"""Fuel or cost per hour against a unit's load."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from scheduler.schema.results import Array

SLOPE_NOISE = 1e-7  # relative


class Curve:
    """Exact at its points and linear between them. Beyond them, the amount per MWh stays that of the nearest point."""

    def __init__(self, per_mwh: Mapping[float, float]) -> None:
        self.loads_mw: Array = np.array([0.0, *sorted(per_mwh)])
        self._amounts: Array = np.array([0.0, *(load_mw * per_mwh[load_mw] for load_mw in sorted(per_mwh))])
        self._last_per_mwh = per_mwh[max(per_mwh)]

    def at(self, load_mw: Any) -> Any:
        beyond_mw = np.maximum(load_mw - self.loads_mw[-1], 0.0)
        return np.interp(load_mw, self.loads_mw, self._amounts) + beyond_mw * self._last_per_mwh

    def load_mw_at(self, amount: Any) -> Any:
        """The inverse of a curve that rises."""
        beyond = np.maximum(amount - self._amounts[-1], 0.0)
        return np.interp(amount, self._amounts, self.loads_mw) + beyond / self._last_per_mwh

    def slopes(self, knots_mw: Array) -> Array:
        return np.diff(self.at(knots_mw)) / np.diff(knots_mw)

    def first_fall(self, or_level: bool) -> tuple[float, float] | None:
        """Two neighbouring loads, of which the higher takes less."""
        lowest_slope = (SLOPE_NOISE if or_level else -SLOPE_NOISE) * self._last_per_mwh
        for index in np.flatnonzero(self.slopes(self.loads_mw) < lowest_slope):
            return self.loads_mw[index], self.loads_mw[index + 1]
        return None


def knots_mw(curves: list[Curve], min_mw: float, max_mw: float) -> Array:
    """The two limits, and the loads between them at which any of the curves bends."""
    if max_mw <= min_mw:  # one segment, which the unit's limits leave no width
        return np.array([min_mw, min_mw + 1.0])
    loads_mw = np.unique(np.concatenate([curve.loads_mw for curve in curves]))
    knots = np.array([min_mw, *loads_mw[(loads_mw > min_mw) & (loads_mw < max_mw)], max_mw])
    bends = np.zeros(len(knots) - 2, dtype=bool)
    for curve in curves:
        bends |= np.abs(np.diff(curve.slopes(knots))) > SLOPE_NOISE * np.abs(curve.at(knots[1:-1]) / knots[1:-1])
    return knots[np.array([True, *bends, True])]
