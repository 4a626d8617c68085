"""One series, such as a demand or a price, from a table."""

from pathlib import Path

import numpy as np
import pandas as pd

from scenarios.errors import RecordError
from scenarios.reading.grid import grid_for, place
from scenarios.reading.options import TableOptions
from scenarios.reading.pieces import parse_table, pieces_of
from scenarios.reading.sources import sources
from scenarios.reading.table import Table, no_table, tables_in
from scenarios.reading.times import time_columns
from scenarios.reading.zones import zones_of

AS_IN_THE_FILE = TableOptions()


def read_series(
    path: Path, column: str | None = None, options: TableOptions = AS_IN_THE_FILE, *, power: bool = True
) -> pd.Series:
    """One column on a regular UTC grid, NaN where missing, in MW if `power`. `attrs["note"]` says how it was read.

    A table with one column of values needs no `column`.
    """
    tables: list[Table] = []
    for source in sources([path]):
        tables += (found := tables_in(source, options))
        if not found and not source.name.lower().endswith(".txt"):
            raise no_table(source.name)
    if not tables:
        raise no_table(str(path))
    if column is not None:
        tables = [table for table in tables if table.find(column) is not None] or tables
    parsed = []
    for table in tables:
        time = time_columns(table, options)
        parsed.append(parse_table(table, time, [_column(table, column, time.others)], options))
    pieces, notes = [], []
    for one, zone in zip(parsed, zones_of([one.times for one in parsed]), strict=True):
        table, (index,) = one.times.cells.table, one.values
        by_column, units, timing = pieces_of(one, zone, {index: "power" if power else "plain"})
        pieces.append(by_column[index])
        notes += [f"{table.name}: {table.header[index]!r}{units[index]}; {timing}", *one.notes]
    grid = grid_for(pieces)
    values, conflicts = place(pieces, grid, "value")
    if conflicts:
        raise RecordError(f"{conflicts[0]}; keep one, or set timezone if the clocks changed then")
    if np.isnan(values).all():
        raise RecordError(f"{path}: the column is empty; set column to one that holds values")
    times = pd.date_range(grid.start, periods=grid.size, freq=f"{grid.step_minutes}min", name="time_utc")
    series = pd.Series(values, index=times, name=table.header[index])
    series.attrs["note"] = ". ".join(notes)
    return series


def _column(table: Table, name: str | None, time_columns: frozenset[int]) -> int:
    if name is not None:
        if (found := table.find(name)) is None:
            raise table.lacks(name, "column")
        return found
    others = [i for i, header in enumerate(table.header) if header and i not in time_columns]
    numeric = [i for i in others if any(row[i].lstrip("=+-.,\u2212")[:1].isdigit() for row in table.sample)]
    if len(candidates := others if len(others) == 1 else numeric) != 1:
        raise RecordError(f"{table.name}: name the column to use; set column to one of {table.listing(others)}")
    return candidates[0]
