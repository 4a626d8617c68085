"""A record in its own unit, such as a price or a temperature."""

from collections.abc import Sequence
from math import gcd, inf
from pathlib import Path

import numpy as np

from scenarios.base.arrays import span
from scenarios.base.errors import RecordError
from scenarios.reading.conversion import Target
from scenarios.reading.options import ReadOptions, setting
from scenarios.reading.selection import find_tables
from scenarios.reading.series import series_of
from scenarios.records.record import MINUTE, Record


def read_plain(paths: Sequence[Path], options: ReadOptions, to: Target | None, local_zone: str) -> Record:
    """At a step that divides an hour. Without a `forecast_column`, the forecast is missing."""
    source, tables = ", ".join(map(str, paths)), find_tables(paths, options)
    if options.forecast_column and not options.actual_column:
        raise RecordError(f"{source}: name the measurements too; set {setting(options, 'actual_column')}")
    columns = [options.actual_column, *filter(None, [options.forecast_column])]
    read = [series_of(*tables, column, options, to, local_zone) for column in columns]
    starts = [each.index[0].to_pydatetime() for each in read]
    steps = [(each.index[0] + each.index.freq - each.index[0]) // MINUTE for each in read]
    offsets = [(each - min(starts)) // MINUTE for each in starts]
    step_minutes = gcd(60, *steps, *offsets)
    minutes = max(offset + len(each) * step for each, step, offset in zip(read, steps, offsets, strict=True))
    actual, *forecast = (
        span(each.to_numpy(dtype=float), step, -offset, minutes - offset, step_minutes)
        for each, step, offset in zip(read, steps, offsets, strict=True)
    )
    return Record(
        min(starts),
        step_minutes,
        forecast[0] if forecast else np.full(len(actual), np.nan),
        actual,
        1.0,
        source,
        notes=tuple(note for each in read for note in each.attrs["notes"]),
        limits=(-inf, inf),
        currencies=read[0].attrs["currencies"],
    )
