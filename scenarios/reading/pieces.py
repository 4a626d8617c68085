"""Columns of tables as values over UTC intervals, each table with a line that says how it was read."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scenarios.arrays import Floats
from scenarios.errors import RecordError
from scenarios.reading.cells import Cells, load
from scenarios.reading.intervals import commonest, intervals, spell
from scenarios.reading.numbers import numbers
from scenarios.reading.options import TableOptions
from scenarios.reading.table import Ints, Table
from scenarios.reading.times import TimeColumns, Times, read_times
from scenarios.reading.words import unit_in
from scenarios.reading.zones import Zone

MW_PER_UNIT = {"W": 1e-6, "kW": 1e-3, "MW": 1.0, "GW": 1e3, "TW": 1e6}


@dataclass(frozen=True)
class Piece:
    name: str
    lines: Ints
    starts: Ints
    minutes: Ints
    values: Floats


@dataclass(frozen=True)
class Parsed:
    """A table before its zone is known."""

    times: Times
    values: dict[int, Floats]
    notes: tuple[str, ...]


def parse_table(table: Table, time: TimeColumns, columns: Sequence[int], options: TableOptions) -> Parsed:
    cells = load(table, {*time.used, *columns}, options)
    times, values = read_times(cells, time), numbers(cells, columns)
    cells.columns.clear()  # The text takes far more memory than the numbers.
    return Parsed(times, values, cells.notes)


def pieces_of(parsed: Parsed, zone: Zone, kinds: dict[int, str]) -> tuple[dict[int, Piece], dict[int, str], str]:
    """By column its piece and a word on its unit, and a word on the times. A kind is power, capacity or plain."""
    times, cells = parsed.times, parsed.times.cells
    data = [parsed.values[column] for column, kind in kinds.items() if kind != "capacity"]
    found = intervals(times, zone[0], np.column_stack(data or list(parsed.values.values())))
    _check_grid(cells, found.rows, found.starts, found.minutes)
    pieces, units = {}, {}
    for column, kind in kinds.items():
        values, starts, minutes, rows = parsed.values[column][found.rows], found.starts, found.minutes, found.rows
        units[column] = ""
        if kind != "capacity" and not times.marks_end and _is_hourly(starts[~np.isnan(values)], minutes):
            given = ~np.isnan(values)
            values, starts, rows, minutes = values[given], starts[given], rows[given], np.full(given.sum(), 60)
            units[column] = " once an hour"
        if kind != "plain":
            unit, basis = _unit(cells, column, kinds)
            values = values * MW_PER_UNIT[unit.removesuffix("h")] * (60 / minutes if unit.endswith("h") else 1)
            units[column] += f" in {unit}{' per interval' if unit.endswith('h') else ''}{basis}"
        pieces[column] = Piece(cells.table.name, cells.lines[rows], starts, minutes, values)
    steps = " and ".join(map(str, np.unique(found.minutes)))
    said = [f"time {times.names}", f"zone {zone[0]} ({zone[1]})", times.convention, f"{steps}-minute steps"]
    return pieces, units, "; ".join(filter(None, [*said, times.stamps.remark, *found.notes]))


def _is_hourly(starts: Ints, minutes: Ints) -> bool:
    """A column with values on the full hour only, in a table with shorter steps."""
    if len(starts) < 12 or minutes.max() >= 60 or (starts % 60).any():
        return False
    return bool((np.diff(np.sort(starts)) == 60).sum() > len(starts) / 2)


def _check_grid(cells: Cells, rows: Ints, starts: Ints, minutes: Ints) -> None:
    for step in np.unique(minutes[minutes <= 60]):
        phase = starts % step
        if (strays := (minutes == step) & (phase != commonest(phase[minutes == step]))).any():
            raise cells.error(
                rows[strays.argmax()],
                f"{spell(starts[strays.argmax()])} UTC is off the {step}-minute grid of the other rows; "
                "correct the time or remove the row",
            )


def _unit(cells: Cells, column: int, kinds: dict[int, str]) -> tuple[str, str]:
    table, stated = cells.table, cells.options.unit
    listed = {unit for entry in table.entries("^(units?|einheit)$") if (unit := unit_in(entry))}
    if len(listed) > 1:
        raise RecordError(f"{table.name}: the rows are in {' and '.join(sorted(listed))}; use one unit throughout")
    written = unit_in(table.header[column]) or next(iter(listed), None) or unit_in(table.title)
    if kinds[column] == "capacity":
        if own := unit_in(table.header[column]):
            return own.removesuffix("h"), ""
        beside = stated or written or next(filter(None, (unit_in(table.header[i]) for i in kinds)), "MW")
        return beside.removesuffix("h"), " (assumed)"
    if stated:
        return stated, " (as set)" if written in (None, stated) else f" (as set, although the file says {written})"
    if written:
        return written, ""
    if beside_units := {unit_in(table.header[i]) for i in kinds} - {None, "MW"}:
        raise RecordError(
            f"{table.name}: {table.header[column]!r} has no unit, and a column beside it is in {beside_units.pop()}; "
            f"add the unit to its header, or set {cells.setting('unit')}"
        )
    return "MW", f" (assumed; if not, set {cells.setting('unit')})"
