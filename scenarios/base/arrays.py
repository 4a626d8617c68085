"""Arrays whose last axis is a regular time grid."""

from math import gcd

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def frozen_copy(values: ArrayLike) -> Floats:
    """A read-only array that shares no memory with its source."""
    copy = np.array(values, dtype=np.float64, order="C")
    copy.flags.writeable = False
    return copy


def window(values: Floats, first: int, stop: int) -> Floats:
    """`values[first:stop]`, with NaN wherever that goes past either end."""
    result = np.full(max(stop - first, 0), np.nan)
    low = max(first, 0)
    high = min(stop, len(values))
    if low < high:
        result[low - first : high - first] = values[low:high]
    return result


def resample(values: Floats, from_minutes: int, to_minutes: int) -> Floats:
    """Change the step and keep the energy. An interval with a missing part is missing."""
    span_minutes = values.shape[-1] * from_minutes
    if to_minutes <= 0 or span_minutes % to_minutes:
        raise ValueError(f"{span_minutes} minutes do not divide into steps of {to_minutes} minutes")
    if from_minutes == to_minutes:
        return values.copy()
    common_minutes = gcd(from_minutes, to_minutes)
    held = np.repeat(values, from_minutes // common_minutes, axis=-1)
    return held.reshape(*values.shape[:-1], span_minutes // to_minutes, to_minutes // common_minutes).mean(axis=-1)


def span(values: Floats, from_minutes: int, first_minute: int, stop_minute: int, to_minutes: int) -> Floats:
    """The part of a series between two times, counted from its start, at another step."""
    fine_minutes = gcd(from_minutes, first_minute, stop_minute)
    covering = window(values, first_minute // from_minutes, -(-stop_minute // from_minutes))
    fine = resample(covering, from_minutes, fine_minutes)
    skipped = (first_minute % from_minutes) // fine_minutes
    length = (stop_minute - first_minute) // fine_minutes
    return resample(fine[skipped : skipped + length], fine_minutes, to_minutes)


def mean_present(values: Floats, axis: int) -> Floats:
    """The mean of the values that are not missing; NaN if all are."""
    count = (~np.isnan(values)).sum(axis=axis)
    return np.nansum(values, axis=axis) / np.where(count, count, np.nan)


def matrix_root(correlation: Floats) -> Floats:
    """The symmetric square root, which is unique. An estimate's slightly negative eigenvalues count as 0."""
    eigenvalues, eigenvectors = np.linalg.eigh(correlation)
    return (eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))) @ eigenvectors.T


def canonical_bytes(values: Floats) -> bytes:
    """For hashing: NaN has many bit patterns, and zero has two."""
    return np.where(np.isnan(values), np.inf, values + 0.0).astype("<f8").tobytes()
