"""95 % intervals for series of days that are correlated and skewed."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

MIN_DAYS = 28
RESAMPLES = 1999
_TAIL = 0.025
# A resample that misses a series' only event has no spread. The floor puts the far end of that interval near
# six times the event's share, as the Poisson limit for one event does.
_MIN_RELATIVE_ERROR = 0.2


class Interval(NamedTuple):
    low: float
    high: float


def mean_interval(values: ArrayLike, seed: int = 0) -> Interval | None:
    """The interval of the mean of consecutive days, or None for fewer than `MIN_DAYS`.

    A studentised circular block bootstrap. Neither side is shorter than Student's t on the blocks would make it.
    """
    series = np.asarray(values, dtype=float)
    if series.ndim != 1 or not np.isfinite(series).all():
        raise ValueError("an interval needs one finite number for each day")
    days = len(series)
    if days < MIN_DAYS:
        return None
    mean = float(series.mean())
    length = round(math.sqrt(days))
    blocks = round(days / length)
    wrapped = np.concatenate([series, series[: length - 1]]) - mean
    block_means = np.convolve(wrapped, np.full(length, 1 / length), "valid")
    error = float(block_means.std()) * math.sqrt(length / (days - length))
    if error == 0:
        return Interval(mean, mean)
    drawn = block_means[np.random.default_rng(seed).integers(days, size=(blocks, RESAMPLES))]
    errors = np.maximum(drawn.std(axis=0, ddof=1) / math.sqrt(blocks), _MIN_RELATIVE_ERROR * error)
    below, above = np.quantile(drawn.mean(axis=0) / errors, [_TAIL, 1 - _TAIL]).tolist()
    student = float(stdtrit(blocks - 1, 1 - _TAIL))
    return Interval(mean - max(above, student) * error, mean + max(-below, student) * error)


def ratio_interval(numerator: ArrayLike, denominator: ArrayLike, seed: int = 0) -> Interval | None:
    """The interval of a ratio of means, or None unless the denominator is clearly above zero.

    As in Fieller's method, it holds the ratios r at which numerator - r x denominator may have a mean of zero.
    So it is clear of zero when the numerator's own interval is.
    """
    top, bottom = np.asarray(numerator, dtype=float), np.asarray(denominator, dtype=float)
    base = mean_interval(bottom, seed)
    if base is None or base.low <= 0:
        return None
    centre = float(top.mean() / bottom.mean())

    def fits(angle: float) -> bool:
        rest = mean_interval(top - math.tan(angle) * bottom, seed)
        return rest is not None and rest.low <= 0 <= rest.high

    def end(outside: float) -> float:
        inside = math.atan(centre)  # halving an angle searches an unbounded ratio in a fixed number of steps
        for _ in range(30):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if fits(middle) else (inside, middle)
        return math.tan(inside)

    return Interval(end(-math.pi / 2), end(math.pi / 2))


def tail_mean(values: ArrayLike, share: float = 0.05) -> float:
    """The mean of the largest `share` of the values. The one on the boundary counts in part."""
    falling = np.sort(np.asarray(values, dtype=float))[::-1]
    return float(np.average(falling, weights=np.clip(share * len(falling) - np.arange(len(falling)), 0, 1)))
