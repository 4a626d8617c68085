"""Wind records from files and folders."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import pandas as pd

from scenarios.arrays import Floats
from scenarios.reading import plain
from scenarios.reading.options import ReadOptions, TableOptions
from scenarios.record import Record


@dataclass(frozen=True, eq=False)
class Reading:
    start: datetime
    step_minutes: int
    forecast_mw: Floats
    actual_mw: Floats
    capacity_mw: Floats | None = None
    notes: tuple[str, ...] = ()
    conflicts: tuple[str, ...] = ()
    """One line for each time given twice with different values."""


def read_wind(paths: Sequence[Path], options: ReadOptions = ReadOptions()) -> Reading:
    record = plain.read_record(paths)
    return Reading(record.start, record.step_minutes, record.forecast_mw, record.actual_mw)


def read_record(paths: Sequence[Path], capacity_mw: float | None = None, options: ReadOptions = ReadOptions()) -> Record:
    return plain.read_record(paths, capacity_mw)


def read_series(path: Path, column: str | None = None, options: TableOptions = TableOptions(), *, power: bool = True) -> pd.Series:
    series = plain.read_series(path, column)
    series.attrs["note"] = str(path)
    return series
