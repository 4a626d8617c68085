"""Rows of numbers as short text. `unpackRows` in `static/days.js` is the inverse."""

import base64
import zlib

import numpy as np

from scheduler.schema.results import Array

_SMALLEST_PEAK = 0.01


def pack(rows: Array, digits: int | Array = 3, smallest_peak: float | Array = _SMALLEST_PEAK) -> str:
    """Each row as int16: a power of ten that leaves its peak so many digits, then its changes in that unit.

    `digits` is at most 4. It and `smallest_peak` may be columns, with a value for each row.
    """
    peaks = np.maximum(np.abs(rows).max(axis=1, keepdims=True), smallest_peak)
    exponents = np.floor(np.log10(peaks)) - (digits - 1)
    changes = np.diff(np.rint(rows / 10**exponents), axis=1, prepend=0)
    return base64.b64encode(zlib.compress(np.hstack([exponents, changes]).astype("<i2").tobytes())).decode()
