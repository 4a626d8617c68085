"""Which columns of a table tell the time, and what they say before a zone is applied."""

import re
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from scenarios.base.errors import RecordError
from scenarios.reading.cells import TextCells
from scenarios.reading.dates import DAY, first_day
from scenarios.reading.options import TableOptions, setting
from scenarios.reading.stamps import HOUR_RANGE, Stamps, clock, parse, split_clocks, split_ranges
from scenarios.reading.table import FileTable, Ints, is_dated, is_month
from scenarios.reading.units import amount_in
from scenarios.reading.words import (
    ACTUAL,
    DATE_PARTS,
    END,
    FORECAST,
    MINUTE,
    NOT_DELIVERY,
    OTHER_KIND,
    POSITION,
    START,
    TIME,
    WIND,
    says,
)

STEPS = (5, 10, 15, 20, 30, 60)
COUNT = re.compile(r"(?:h|he|hour)? ?(\d{1,3})(?:[.,]0+)? ?([ab]?)", re.IGNORECASE)
WITHIN_AN_HOUR = [{str(number + 1) for number in range(60 // step)} for step in STEPS[:-1]]
HOUR = r"\b(hours?|stunde)\b|^(he|hr|hh)$"


@dataclass(frozen=True)
class TimeColumns:
    date: int
    clock: int | None
    position: int | None
    end: int | None
    others: frozenset[int]
    """Every column that tells a time, used or not."""
    date_parts: tuple[int, ...] = ()
    """The month and the day, where `date` holds the year alone."""
    minute: int | None = None
    """Where `clock` holds the hour alone."""
    within: int | None = None
    """Numbers the intervals of each hour, where `position` holds the hour."""

    @property
    def used(self) -> list[int]:
        columns = (self.date, *self.date_parts, self.clock, self.minute, self.position, self.within, self.end)
        return [column for column in columns if column is not None]


@dataclass(frozen=True)
class Times:
    cells: TextCells
    names: str
    stamps: Stamps
    marks_end: bool
    convention: str
    minutes: Ints | None = None
    """The length of each interval, where the table gives it."""
    day_minutes: Ints | None = None
    """Where rows are numbered through the day: how long the numbers make each row's day."""
    midnight: Ints | None = None
    filled: NDArray[np.bool_] | None = None
    """The rows with a value other than zero, which are no placeholders."""


def time_columns(table: FileTable, options: TableOptions) -> TimeColumns:
    header = table.header
    samples = [[row[i] for row in table.sample[:40] if row[i]] for i in range(len(header))]
    dated = [i for i, some in enumerate(samples) if any(map(is_dated, some[:3]))]
    parts = [next((i for i, name in enumerate(header) if says(part, name)), None) for part in DATE_PARTS]
    year, *date_parts = [i for i in takewhile(lambda column: column is not None, parts) if i is not None] or [-1]
    if dated or not date_parts or not any(re.fullmatch(r"\d{4}", cell) for cell in samples[year]):
        date_parts = []
    elif any(is_month(cell, "") for cell in samples[date_parts[0]]):
        dated = date_parts[:1]
        date_parts = []
    else:
        dated = [year]
    dated = dated or [
        i for i, some in enumerate(samples) if some and says(TIME, header[i]) and re.match(r"=?\d{5}", some[0])
    ]
    dated = dated or [i for i, some in enumerate(samples) if any(is_month(cell, header[i]) for cell in some[:3])][:1]
    undated = [i for i, some in enumerate(samples) if some and i not in (*dated, *date_parts)]
    # A header such as "Forecast, MWh per interval" has a word of time, but heads values.
    no_values = [
        i
        for i in undated
        if not amount_in(header[i]) and not says(f"{FORECAST}|{ACTUAL}|{WIND}|{OTHER_KIND}", header[i])
    ]
    clocks = [i for i in undated if re.match(r"\d\d?[abAB]?:\d\d", samples[i][0])]
    clocks += [i for i in no_values if HOUR_RANGE.match(samples[i][0])]
    clocks += [i for i in no_values if says(TIME, header[i]) and re.fullmatch(r"\d\d?[.h]\d\d", samples[i][0])]
    counts = [i for i in no_values if says(POSITION, header[i]) and any(map(COUNT.fullmatch, samples[i]))]
    bare = [i for i in no_values if says(TIME, header[i]) and COUNT.fullmatch(samples[i][0]) and i not in parts]
    if not counts and not clocks:  # Hours under From and To, or under Time, which is Danish for hour.
        counts = [i for i in bare if says("^(time|zeit|uhrzeit|from|von|start|to|bis|end)$", header[i])]
    minutes = [i for i in no_values if says(MINUTE, header[i])] if counts else []
    everything = frozenset(dated + clocks + counts + minutes + [i for i in parts if i is not None])
    ends = [i for i in clocks + dated if says(END, header[i]) and not says(START, header[i])]
    if options.time_column:
        named = table.find(options.time_column)
        if named is None:
            raise table.lacks(options.time_column, setting(options, "time_column"))
        if named in clocks:
            clocks = [named]
        elif dated and named not in dated + date_parts and samples[named] and samples[named][0].isdigit():
            clocks = []
            counts = [named]
        elif not date_parts or named not in dated + date_parts:
            dated = [named]
            date_parts = []
    if not dated:
        raise RecordError(
            f"{table.name}: no column holds dates; set {setting(options, 'time_column')} to one of {table.listing()}"
        )

    def rank(column: int) -> tuple[bool, ...]:
        name = header[column]
        has_offset = any(re.search(r":\d\d(Z|[+-]\d\d:?\d\d)$", s) for s in samples[column][:1])
        return says(NOT_DELIVERY, name), not (has_offset or says(r"\b(utc|gmt)\b", name)), column in ends

    date = min(dated, key=rank)
    clock_column = None
    position = None
    if all(cell.endswith((" 00:00", " 00:00:00")) or ":" not in cell for cell in samples[date]):
        timed = [
            i
            for i in dated
            if any(":" in cell and " 00:00" not in cell for cell in samples[i]) and not any(rank(i)[::2])
        ]
        if clocks:
            clock_column = min(clocks, key=rank)
        elif timed:
            date = min(timed, key=rank)
        elif minutes:
            clock_column = counts[0]
        elif counts:
            position = counts[0]
    stamp = date if clock_column is None else clock_column
    end = next((i for i in ends if stamp not in ends and samples[i] and ":" in "".join(samples[i])), None)
    minute = minutes[0] if minutes and clock_column in counts else None
    within = None
    if position is not None and says(HOUR, header[position]):
        within = next((i for i in counts[1:] if set(samples[i]) in WITHIN_AN_HOUR), None)
    return TimeColumns(date, clock_column, position, end, everything | {date}, tuple(date_parts), minute, within)


def read_times(cells: TextCells, columns: TimeColumns) -> Times:
    header = cells.table.header
    names = " and ".join(repr(header[column]) for column in columns.used if column != columns.end)
    dates, ends = split_ranges(_dates(cells, columns), with_dates=True)
    if columns.clock is not None or columns.position is not None:
        dates = pd.Series([date or None for date in dates], dtype=object).ffill().fillna("").tolist()
    dates, clocks = split_clocks(dates)
    if columns.position is not None:
        return _numbered(cells, names, parse(cells, dates, [""] * len(dates)), columns.position, columns.within)
    if columns.clock is not None:
        clocks = cells.columns[columns.clock]
        if columns.minute is not None:
            clocks = [
                f"{hour}:{minute:0>2}" for hour, minute in zip(clocks, cells.columns[columns.minute], strict=True)
            ]
        clocks, ends = split_ranges(clocks, with_dates=False)
        if "" in clocks:
            raise cells.error(clocks.index(""), "the time of day is empty; fill it in or remove the row")
        clocks = split_clocks(clocks)[1] if ":" not in clocks[0] and all(split_clocks(clocks)[1]) else clocks
    stamps = parse(cells, dates, clocks)
    if ends and (label := re.search(r"\((UTC|[CEW]ET)[/)]", ends[0].upper())):
        names += f" ({label[1]})"
    if ends is None and columns.end is not None:
        ends = cells.columns[columns.end]
    if ends and ((lengths := _lengths(stamps.wall, ends)) is not None or not cells.options.stamps):
        return Times(cells, names, stamps, False, "each row gives its start and end", lengths)
    return Times(cells, names, stamps, *_convention(cells, names, stamps))


def _dates(cells: TextCells, columns: TimeColumns) -> list[str]:
    texts = cells.columns[columns.date]
    if columns.date_parts:
        parts = [texts, *(cells.columns[i] for i in columns.date_parts), ["1"] * len(texts)][:3]
        return ["-".join(date) if any(date[:2]) else "" for date in zip(*parts, strict=True)]
    return list(map(first_day, texts)) if is_month(texts[0], cells.table.header[columns.date]) else texts


def _convention(cells: TextCells, names: str, stamps: Stamps) -> tuple[bool, str]:
    if stated := cells.options.stamps:
        return stated == "end", f"stamps mark the {stated} (as set)"
    if says(START, names):
        return False, "stamps mark the start (from the header)"
    if says(END, names):
        return True, "stamps mark the end (from the header)"
    if stamps.at_24:
        return True, "stamps mark the end (days close with 24:00)"
    if says("^time utc$", names):
        return False, "stamps mark the start"
    times = np.unique(stamps.wall)
    if len(times) >= 24 and times[-1] % DAY == 0 and times[0] % DAY == times[1] - times[0]:
        raise cells.error(
            stamps.wall.argmin(),
            "the times begin one step after midnight and end at midnight, so they may mark the end of each interval; "
            f"set {cells.setting('stamps')} to end or start",
        )
    return False, "stamps mark the start (assumed)"


def _lengths(starts: Ints, ends: list[str]) -> Ints | None:
    """Interval lengths by the minute hand alone, which no clock change moves."""
    codes, unique = pd.factorize(np.array(split_clocks(ends)[1], dtype=object))
    try:
        lengths = (np.array([clock(text)[0] for text in unique])[codes] - starts) % DAY
    except ValueError:
        return None
    usual = np.isin(lengths, STEPS)
    lengths = (lengths - 1) % 60 + 1
    return lengths if usual.mean() > 0.5 and np.isin(lengths, STEPS).all() else None


def _positions(cells: TextCells, days: Ints, column: int) -> Ints:
    """From an hour marked B on, a day's numbers go up by one, so that they count its 25 hours."""
    texts = cells.columns[column]
    name = cells.table.header[column]
    found = []
    for row, text in enumerate(texts):
        if not (count := COUNT.fullmatch(text)):
            raise cells.error(row, f"{name} {text[:40]!r} is not a position in the day; write a whole number")
        found.append((int(count[1]), count[2].lower() == "b"))
    numbers, second = np.array(found).T
    repeated = pd.Series(np.where(second, numbers, np.inf)).groupby(days).transform("min").to_numpy()
    result: Ints = numbers + (second | (numbers > repeated))
    return result


def _numbered(cells: TextCells, names: str, days: Stamps, column: int, within: int | None) -> Times:
    """Rows numbered through each day, from 0 or from 1."""
    numbers = _positions(cells, days.wall, column)
    name = cells.table.header[column]
    first = min(numbers.min(), 1)
    if within is not None:
        parts = _positions(cells, days.wall, within)
        numbers = first + (numbers - first) * parts.max() + parts - 1
    counts = pd.Series(numbers - first + 1).groupby(days.wall).transform("max").to_numpy()
    steps = [60] if within is None and says(HOUR, name) and not says("quarter", name) else STEPS
    fitting = [step for step in steps if abs(counts.max() * step - DAY) <= 60]
    if not fitting:
        raise cells.error(
            counts.argmax(), f"{name} counts to {counts.max()}, which is no whole day; give whole days, or times of day"
        )
    step = fitting[0]
    stamps = replace(days, wall=days.wall + (numbers - first) * step)
    return Times(
        cells,
        names,
        stamps,
        False,
        f"{first} is the day's first interval",
        np.full(len(numbers), step),
        counts * step,
        days.wall,
    )
