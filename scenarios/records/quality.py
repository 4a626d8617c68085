"""What is missing from a record or looks wrong in it, and how good its forecast is."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from scenarios.base.arrays import Floats
from scenarios.reading import Reading
from scenarios.records.gaps import runs
from scenarios.records.record import Record

FLAT_HOURS = 6
SPIKE_SHARE = 0.5
LEVEL_RATIO = 1.25

Stretches = tuple[tuple[int, int], ...]
"""Each is the first interval, and the one after the last."""


@dataclass(frozen=True)
class Faults:
    """Of one series."""

    gaps: Stretches
    flat: Stretches
    negative: Stretches
    above_capacity: Stretches | None
    """None where no capacity is known."""
    spikes: Stretches


@dataclass(frozen=True)
class Accuracy:
    """Over the intervals that have both values. An error is the forecast minus the measurement."""

    mean_forecast_mw: float
    mean_actual_mw: float
    mean_absolute_error_mw: float
    root_mean_square_error_mw: float

    @property
    def bias_mw(self) -> float:
        return self.mean_forecast_mw - self.mean_actual_mw


def find_faults(values: Floats, step_minutes: int, capacity_mw: float | Floats | None) -> Faults:
    steady = [(first, stop + 1) for first, stop in _stretches(np.diff(values) == 0)]
    return Faults(
        gaps=_stretches(np.isnan(values)),
        flat=tuple((first, stop) for first, stop in steady if (stop - first) * step_minutes >= FLAT_HOURS * 60),
        negative=_stretches(values < 0),
        above_capacity=None if capacity_mw is None else _stretches(values > capacity_mw),
        spikes=_spikes(values),
    )


def accuracy(wind: Reading | Record) -> Accuracy:
    paired = ~np.isnan(wind.forecast_mw + wind.actual_mw)
    forecast = wind.forecast_mw[paired]
    actual = wind.actual_mw[paired]
    error = forecast - actual
    return Accuracy(
        mean_forecast_mw=float(forecast.mean()),
        mean_actual_mw=float(actual.mean()),
        mean_absolute_error_mw=float(np.abs(error).mean()),
        root_mean_square_error_mw=float(np.sqrt((error**2).mean())),
    )


def level_warnings(wind: Reading | Record) -> list[str]:
    means = accuracy(wind)
    low, high = sorted((means.mean_forecast_mw, means.mean_actual_mw))
    if high <= LEVEL_RATIO * low or high <= 0:
        return []
    return [
        f"Warning: the forecast averages {means.mean_forecast_mw:,.1f} MW and the measurement "
        f"{means.mean_actual_mw:,.1f} MW. Check that they cover the same sites, in the same unit: "
        "such a bias counts against any policy that trusts the forecast"
    ]


def _spikes(values: Floats) -> Stretches:
    # A percentile, as the largest value may be the spike itself.
    limit = SPIKE_SHARE * np.nanpercentile(np.abs(values), 99, method="lower")
    rise = values[1:-1] - values[:-2]
    fall = values[1:-1] - values[2:]
    places = np.flatnonzero((np.minimum(rise, fall) > limit) | (np.maximum(rise, fall) < -limit)) + 1
    return tuple((place, place + 1) for place in places.tolist())


def _stretches(mask: NDArray[np.bool_]) -> Stretches:
    return tuple((first, stop) for first, stop in runs(mask).tolist())
