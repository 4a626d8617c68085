"""Joining tables on one regular time grid."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from scenarios.errors import RecordError
from scenarios.reading.table import TIME_COLUMN, Table

MINUTE = pd.Timedelta(minutes=1)


def on_grid(tables: Sequence[Table]) -> pd.DataFrame:
    """All rows in time order, with NaN for absent ones. A time may repeat if its values agree."""
    rows = pd.concat([table.values for table in tables])
    places = [(table.path, line) for table in tables for line in table.lines]

    def place(row: int) -> str:
        return f"{places[row][0]}, line {places[row][1]}"

    step_minutes = _common_step_minutes(tables)
    phase = ((rows.index - rows.index.min()) // MINUTE).to_numpy() % step_minutes
    if len(strays := np.flatnonzero(phase != np.bincount(phase).argmax())):
        raise RecordError(
            f"{place(strays[0])}: {rows.index[strays[0]]:%Y-%m-%d %H:%M} UTC is off the {step_minutes}-minute grid "
            "of the other rows; correct the time or remove the row"
        )

    merged = rows.groupby(level=0).first()
    for column in rows:
        values, first_values = rows[column].to_numpy(), merged[column].reindex(rows.index).to_numpy()
        if len(clashes := np.flatnonzero(~np.isnan(values) & (values != first_values))):
            row = clashes[0]
            earlier = np.flatnonzero((rows.index == rows.index[row]) & ~np.isnan(values))[0]
            raise RecordError(
                f"{place(row)}: {column} at {rows.index[row]:%Y-%m-%d %H:%M} UTC is {values[row]}, but "
                f"{place(earlier)} gives {values[earlier]}; keep one, and check that the times are in UTC"
            )
    return merged.asfreq(step_minutes * MINUTE).rename_axis(TIME_COLUMN)


def _common_step_minutes(tables: Sequence[Table]) -> int:
    """The most frequent spacing of rows, which must be the same in every file."""
    path_by_step = {}
    for table in tables:
        times = table.values.index.unique().sort_values()
        if len(times) > 1:
            spacings, counts = np.unique((times[1:] - times[:-1]) // MINUTE, return_counts=True)
            path_by_step[int(spacings[counts.argmax()])] = table.path
    if not path_by_step:
        raise RecordError(f"{tables[0].path}: one time does not show the step; give at least two rows")
    if len(path_by_step) > 1:
        steps = " and ".join(f"{path} has {step}-minute steps" for step, path in path_by_step.items())
        raise RecordError(f"{steps}; give files with the same step")
    return next(iter(path_by_step))
