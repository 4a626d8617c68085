"""One CSV file as times and numbers, each row knowing its line."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from math import isinf, nan
from pathlib import Path

import pandas as pd

from scenarios.errors import RecordError

TIME_COLUMN = "time_utc"
MISSING = {"", "na", "n/a", "nan", "null"}


@dataclass(frozen=True, eq=False)
class Table:
    """`values` is indexed by UTC time, in the file's order; `lines` has the line of each row."""

    path: Path
    lines: list[int]
    values: pd.DataFrame


def read_table(path: Path, columns: Sequence[str] | None) -> Table:
    """Read the named columns, or with None the only column beside the time."""
    rows = _read_rows(path)
    if len(rows) < 2:
        raise RecordError(f"{path}: there is no data; the file needs a header with {TIME_COLUMN} and rows below it")
    header_line, header = rows[0][0], [name.strip() for name in rows[0][1]]
    columns = _find_columns(f"{path}, line {header_line}", header, columns)
    time_position, positions = header.index(TIME_COLUMN), [header.index(column) for column in columns]
    lines, times, numbers = [], [], []
    for line, cells in rows[1:]:
        try:
            if len(cells) != len(header):
                raise ValueError(
                    f"{len(cells)} fields where the header has {len(header)}; "
                    "write decimals with a point, and keep the comma of an empty value"
                )
            times.append(_time(cells[time_position].strip()))
            numbers.append([_number(cells[position].strip(), header[position]) for position in positions])
        except ValueError as error:
            raise RecordError(f"{path}, line {line}: {error}") from None
        lines.append(line)
    return Table(path, lines, pd.DataFrame(numbers, index=pd.DatetimeIndex(times), columns=list(columns)))


def _read_rows(path: Path) -> list[tuple[int, list[str]]]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            reader = csv.reader(file)
            return [(reader.line_num, cells) for cells in reader if "".join(cells).strip()]
    except OSError as error:
        raise RecordError(f"{path}: cannot be read ({error.strerror}); check the path") from error
    except (UnicodeDecodeError, csv.Error) as error:
        raise RecordError(f"{path}: this is not CSV text in UTF-8; save it in that form") from error


def _find_columns(place: str, header: list[str], columns: Sequence[str] | None) -> Sequence[str]:
    found = f"the header reads {','.join(header)[:120]!r}"
    for name in (TIME_COLUMN, *(columns or ())):
        if name not in header:
            raise RecordError(f"{place}: no column {name!r}; {found}. Check the names, and separate them by commas")
        if header.count(name) > 1:
            raise RecordError(f"{place}: the column {name!r} appears more than once; keep one")
    if columns is not None:
        return columns
    if len(header) != 2:
        raise RecordError(f"{place}: {found}; name the column to use, or keep exactly one beside {TIME_COLUMN}")
    return [name for name in header if name != TIME_COLUMN]


def _time(text: str) -> datetime:
    try:
        time = datetime.fromisoformat(text)
        time = time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise ValueError(f"{text[:40]!r} is not a time; write it like 2019-04-01T00:15:00Z") from None
    if time.second or time.microsecond:
        raise ValueError(f"{text!r} is not on a whole minute; give the start of the interval")
    if not 1900 <= time.year <= 2150:
        raise ValueError(f"{text!r} is not between 1900 and 2150; check the year")
    return time


def _number(text: str, column: str) -> float:
    if text.lower() in MISSING:
        return nan
    try:
        if not isinf(number := float(text)):
            return number
    except ValueError:
        pass
    raise ValueError(f"{column} {text[:40]!r} is not a number; write it like 1234.5, or leave it empty if missing")
