"""Columns of tables as values over UTC intervals, each table with a line that says how it was read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from scenarios.base.arrays import Floats
from scenarios.reading.cells import TextCells, load
from scenarios.reading.conversion import Column, Kind, factors
from scenarios.reading.intervals import commonest, intervals, spell
from scenarios.reading.numbers import numbers, without_unit
from scenarios.reading.options import TableOptions
from scenarios.reading.periods import is_daily_or_longer, periods
from scenarios.reading.selection import refuse_several_series
from scenarios.reading.table import FileTable, Ints
from scenarios.reading.times import TimeColumns, Times, read_times
from scenarios.reading.words import UNIT_COLUMN, says
from scenarios.reading.zones import Zone


@dataclass(frozen=True)
class Piece:
    name: str
    lines: Ints
    starts: Ints
    minutes: Ints
    values: Floats
    converted: bool = False


@dataclass(frozen=True)
class Parsed:
    """A table before its zone is known."""

    times: Times
    values: dict[int, Floats]
    columns: dict[int, Column]
    notes: tuple[str, ...]


def parse_table(table: FileTable, time: TimeColumns, columns: Sequence[int], options: TableOptions) -> Parsed:
    listing = [i for i, name in enumerate(table.header) if says(UNIT_COLUMN, name) and i not in columns]
    cells = load(table, {*time.used, *columns, *listing}, options, time.used)
    described = {}
    for column in columns:
        cells.columns[column], own = without_unit(cells.columns[column])
        texts = [each for each in (own, *(cells.columns[i] for i in listing)) if any(each)]
        described[column] = Column(cells, column, [" ".join(row).strip() for row in zip(*texts, strict=True)])
    times = read_times(cells, time)
    values = numbers(cells, columns)
    cells.columns.clear()  # The text takes far more memory than the numbers.
    refuse_several_series(times, time, values)
    filled = np.count_nonzero(np.nan_to_num(list(values.values())), axis=0) > 0
    return Parsed(replace(times, filled=filled), values, described, cells.notes)


def pieces_of(parsed: Parsed, zone: Zone, kinds: dict[int, Kind]) -> tuple[dict[int, Piece], dict[int, str], str]:
    """By column its piece and a word on its unit, and a word on the times."""
    times = parsed.times
    cells = parsed.times.cells
    data = [parsed.values[column] for column, kind in kinds.items() if kind != "capacity"]
    found = intervals(times, zone.name, np.column_stack(data or list(parsed.values.values())))
    _check_grid(cells, found.rows, found.starts, found.minutes)
    steps = f"{' and '.join(map(str, np.unique(found.minutes)))}-minute steps"
    pieces = {}
    units = {}
    for column, kind in kinds.items():
        values = parsed.values[column][found.rows]
        starts = found.starts
        minutes = found.minutes
        rows = found.rows
        given = np.flatnonzero(~np.isnan(values))
        units[column] = ""
        stamped = (starts + minutes * times.marks_end)[given]
        if times.minutes is None and is_daily_or_longer(times.stamps.wall[rows]):
            starts, minutes, steps = periods(times, zone.name, found, given, holds=kind not in ("MW", "capacity"))
        elif kind != "capacity" and _is_hourly(stamped, minutes):
            values = values[given]
            rows = rows[given]
            minutes = np.full(len(given), 60)
            starts = stamped - 60 * times.marks_end
            units[column] = " once an hour"
        factor, how = factors(parsed.columns[column], kind, rows, minutes, kinds)
        units[column] += how
        converted = bool((factor != 1).any())
        pieces[column] = Piece(cells.table.name, cells.lines[rows], starts, minutes, values * factor, converted)
    said = [f"time {times.names}", f"zone {zone.name} ({zone.evidence})", times.convention, steps]
    return pieces, units, "; ".join(filter(None, [*said, times.stamps.remark, *found.notes]))


def _is_hourly(starts: Ints, minutes: Ints) -> bool:
    """A column with values on the full hour only, in a table with shorter steps."""
    if len(starts) < 12 or minutes.max() >= 60 or (starts % 60).any():
        return False
    return bool((np.diff(np.sort(starts)) == 60).sum() > len(starts) / 2)


def _check_grid(cells: TextCells, rows: Ints, starts: Ints, minutes: Ints) -> None:
    for step in np.unique(minutes[minutes <= 60]):
        phase = starts % step
        if (off_grid := (minutes == step) & (phase != commonest(phase[minutes == step]))).any():
            raise cells.error(
                rows[off_grid.argmax()],
                f"{spell(starts[off_grid.argmax()])} UTC is off the {step}-minute grid of the other rows; "
                "correct the time or remove the row",
            )
