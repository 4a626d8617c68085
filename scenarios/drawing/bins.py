"""The distribution of measured wind, given its forecast (Turk et al., sections 3.2 and 3.4)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from scenarios.base.arrays import Floats


@dataclass(frozen=True, eq=False)
class Marginals:
    """One empirical distribution per step of the day: `size[t]` sorted values of `pool`, from `first[t]` on."""

    pool: Floats
    first: NDArray[np.intp]
    size: NDArray[np.intp]

    def wind(self, normal: Floats) -> Floats:
        """Turn standard normal values into wind by the inverse transform. The last axis is time."""
        rank = np.minimum((ndtr(normal) * self.size).astype(np.intp), self.size - 1)
        return self.pool[self.first + rank]


def fit_marginals(forecast: Floats, actual: Floats, day_forecast: Floats, bins: int, min_bin_size: int) -> Marginals:
    """Give each step the past measurements whose forecast fell in the same bin as its own.

    `forecast` and `actual` are complete pairs. A step without a forecast gets all past measurements.
    """
    past_bins = bin_of(forecast, bins)
    by_bin = actual[np.argsort(past_bins, kind="stable")]
    edges = np.concatenate([[0], np.cumsum(np.bincount(past_bins, minlength=bins))])

    def measurements(bin_index: int) -> Floats:
        low, high = (bin_index, bin_index + 1) if bin_index < bins else (0, bins)
        while edges[high] - edges[low] < min(min_bin_size, len(actual)):
            low, high = max(low - 1, 0), min(high + 1, bins)
        return np.sort(by_bin[edges[low] : edges[high]])

    used_bins, position = np.unique(bin_of(day_forecast, bins), return_inverse=True)
    pools = [measurements(int(bin_index)) for bin_index in used_bins]
    size = np.array([len(pool) for pool in pools])
    return Marginals(np.concatenate(pools), (np.cumsum(size) - size)[position], size[position])


def bin_of(forecast: Floats, bins: int) -> NDArray[np.int16]:
    """Bin numbers, with `bins` itself for a missing forecast. Sixteen bits let numpy sort them in linear time."""
    return np.where(np.isnan(forecast), bins, np.minimum(forecast * bins, bins - 1)).astype(np.int16)
