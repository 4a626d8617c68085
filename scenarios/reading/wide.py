"""Tables with a row for each day and a column for each hour."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from scenarios.reading.stamps import HOUR_RANGE
from scenarios.reading.table import SAMPLE_ROWS, FileTable
from scenarios.reading.times import COUNT
from scenarios.reading.words import POSITION, says


def stacked(table: FileTable) -> FileTable:
    """With a row for each hour, if the table is of that kind. Columns after the hours hold sums, and are dropped."""
    header = table.header
    counts = [i for i, name in enumerate(header) if COUNT.fullmatch(name)]
    clocks = [
        i for i, name in enumerate(header) if re.match(r"\d\d?[ab]?:\d\d", name.lower()) or HOUR_RANGE.match(name)
    ]
    # Bare numbers can also be those of buses or meters, in a table that has its own times of day.
    timed = any(":" in cell and " 00:00" not in cell for row in table.sample for cell in row)
    hours = counts if len(counts) in (24, 25) else clocks
    if len(hours) < 24 or not hours[0] or timed or any(says(POSITION, name) for name in header[: hours[0]]):
        return table
    rows = partial(_rows, table, hours)
    sample = [[cell.strip() for cell in row] for _, row in islice(rows(), SAMPLE_ROWS)]
    return replace(table, header=[*header[: hours[0]], "Hour", "Value"], sample=sample, rows=rows)


def _rows(table: FileTable, hours: list[int]) -> Iterator[tuple[int, list[str]]]:
    for line, row in table.rows():
        for i in hours:
            if line > table.header_line and i < len(row) and row[i].strip():
                yield line, [*row[: hours[0]], table.header[i], row[i]]
