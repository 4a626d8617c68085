"""Records and single series from CSV files with a `time_utc` column."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from scenarios.errors import RecordError
from scenarios.reading.grid import on_grid
from scenarios.reading.table import read_table
from scenarios.record import Record

WIND_COLUMNS = ("forecast_mw", "actual_mw")


def read_record(paths: Sequence[Path], capacity_mw: float | None = None) -> Record:
    """Join `time_utc,forecast_mw,actual_mw` files, or folders of them. The capacity defaults to the largest value."""
    if not paths:
        raise RecordError("no wind record was given; name a CSV file or a folder of them")
    source = ", ".join(str(path) for path in paths)
    wind = on_grid([read_table(file, WIND_COLUMNS) for path in paths for file in _csv_files(Path(path))])
    for column in WIND_COLUMNS:
        if wind[column].isna().all():
            raise RecordError(f"{source}: {column} is empty; a record needs both forecasts and measurements")
    if wind.dropna().empty:
        raise RecordError(f"{source}: forecasts and measurements cover different times; give both for one period")
    if capacity_mw is None:
        capacity_mw = float(wind.max(axis=None))
        if capacity_mw <= 0:
            raise RecordError(
                f"{source}: no value is above 0 MW, so the capacity is unknown; check the file, or set it"
            )
    return Record(
        start=wind.index[0].to_pydatetime(),
        step_minutes=(wind.index[1] - wind.index[0]) // pd.Timedelta(minutes=1),
        forecast_mw=wind["forecast_mw"].to_numpy(),
        actual_mw=wind["actual_mw"].to_numpy(),
        capacity_mw=capacity_mw,
        source=source,
    )


def read_series(path: Path, column: str | None = None) -> pd.Series:
    """One column on a regular UTC grid, NaN where missing. A file with one column of values needs no `column`."""
    return on_grid([read_table(Path(path), None if column is None else [column])]).iloc[:, 0]


def _csv_files(path: Path) -> list[Path]:
    try:
        if not path.is_dir():
            return [path]
        files = sorted(file for file in path.iterdir() if file.suffix.lower() == ".csv" and file.name[0] != ".")
    except OSError as error:
        raise RecordError(f"{path}: cannot be read ({error.strerror}); check the path") from error
    if not files:
        raise RecordError(f"{path}: this folder holds no .csv file; name the folder or file with the record")
    return files
