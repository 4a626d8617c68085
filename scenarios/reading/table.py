"""Finding the table in a file: its separator, its header and its rows."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import accumulate, islice
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from scenarios.base.errors import RecordError
from scenarios.reading.options import TableOptions
from scenarios.reading.rows import Rows, sheet_rows, text_rows
from scenarios.reading.sources import Source
from scenarios.reading.units import BRACKET, is_unit
from scenarios.reading.words import ACTUAL, DATE_PARTS, FORECAST, POSITION, TIME, says, words

Ints = NDArray[np.int64]
SAMPLE_ROWS = 300
DATE = re.compile(
    r"\d{1,4}([-./]) ?\d{1,2}\1 ?(\d{4}|\d\d?)(?!\d)"
    r"|\d\d?\W{1,2}[^\W\d]{3,9}\W{1,2}\d\d|[^\W\d]{3,9}\.? \d\d?\w*,? \d{4}"
)
MONTH = re.compile(
    r"(?P<year>(?:19|20)\d\d)(?:[-/ ]?[mM]?(?P<month>\d\d)|[-/ ](?P<name>\d|[^\W\d]{3,9})"
    r"|[-/ ]?[qQkK](?P<quarter>[1-4]))?"
    r"|(?:(?P<month2>\d\d?|[^\W\d]{3,9})|[qQ](?P<quarter2>[1-4]))[-/. ]+"
    r"(?P<year2>(?:19|20)\d\d|(?<=[^\W\d]{3}[- ])\d\d)"
)
"""A month, a quarter or a year. Some of these read like numbers as well."""
MONTH_WORD = r"\b(j[aä]n|feb|m[aä]r|mrz|apr|ma[yij]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])"


@dataclass(frozen=True)
class FileTable:
    name: str
    label: str
    """The file's own name and its sheet, without the folders."""
    title: str
    header: list[str]
    header_line: int
    sample: list[list[str]]
    separator: str | None
    rows: Rows
    all_headers: frozenset[str] = frozenset()
    """The words of each header in the tables that are read with this one."""

    def find(self, name: str) -> int | None:
        """The column with this header, whatever its case and punctuation, or else the only one that starts so."""
        for spelling in (str.strip, words):
            found = [i for i, header in enumerate(self.header) if spelling(header) == spelling(name)]
            if len(found) > 1:
                raise RecordError(f"{self.name}: the column {name!r} appears more than once; keep one")
            if found:
                return found[0]
        if not (start := words(name)) or start in self.all_headers:
            return None
        spelt = [words(header) for header in self.header]
        for found in (
            [i for i, header in enumerate(self.header) if words(BRACKET.sub("", header)) == start],
            [i for i, header in enumerate(self.header) if header.startswith(f"{name} ")],
            # DK1 is not the start of DK10.
            [i for i, header in enumerate(spelt) if re.match(rf"{re.escape(start)}(?!(?<=\d)\d)", header)],
        ):
            if len(found) > 1:
                raise RecordError(
                    f"{self.name}: several headers start with {name!r}; name one of {self.listing(found)}"
                )
            if found:
                return found[0]
        return None

    def entries(self, pattern: str) -> set[str]:
        """What the first rows hold in the columns with such a header."""
        columns = [i for i, name in enumerate(self.header) if says(pattern, name)]
        return {row[i] for row in self.sample for i in columns if row[i]}

    def listing(self, columns: Iterable[int] | None = None) -> str:
        names = [repr(self.header[i][:100]) for i in (range(len(self.header)) if columns is None else columns)]
        return ", ".join(names[:80]) + (f" and {len(names) - 80} more" if len(names) > 80 else "")

    def lacks(self, name: str, key: str) -> RecordError:
        close = "".join(f" (did you mean {match!r}?)" for match in get_close_matches(name, self.header, 1))
        return RecordError(f"{self.name}: no column {name!r}{close}; set {key} to one of {self.listing()}")


def tables_in(source: Source, options: TableOptions) -> list[FileTable]:
    """The table of a text file, or those of a workbook's sheets. Empty if there is none."""
    label = PurePath(source.name).name
    if source.workbook:
        sheets = sheet_rows(source, options)
        found = [
            _locate(f"{source.name}, sheet {sheet}", f"{label} {sheet}", None, rows) for sheet, rows in sheets.items()
        ]
        return [table for table in found if table]
    tables = []
    for splits in text_rows(source):
        found = [_locate(source.name, label, separator, rows) for separator, rows in splits.items()]
        tables += sorted((table for table in found if table), key=_merit, reverse=True)[:1]
    return tables


def no_table(name: str) -> RecordError:
    return RecordError(
        f"{name}: no data found; it needs a header row and, below it, rows with a time such as 2019-04-01 00:15 "
        "and values, separated by commas, semicolons or tabs"
    )


def is_dated(cell: str) -> bool:
    return DATE.search(cell[:45]) is not None


def is_month(cell: str, header: str) -> bool:
    if not MONTH.fullmatch(cell):
        return False
    if re.fullmatch(r"[\d.]+", cell):
        return says(f"{TIME}|^period|{DATE_PARTS[0]}|{DATE_PARTS[1]}", header)
    return not re.search(r"[^\W\d]{3}", cell) or says(MONTH_WORD, cell)


def _is_data(header: list[str], row: list[str]) -> bool:
    return any(
        is_dated(cell) or is_month(cell, name) or (cell.lstrip("=")[:1].isdigit() and says(f"{TIME}|{POSITION}", name))
        for name, cell in zip(header, row, strict=False)
    )


def _merit(table: FileTable) -> tuple[int, int]:
    return sum(_is_data(table.header, row) for row in table.sample[:3]), sum(map(bool, table.header))


def _locate(name: str, label: str, separator: str | None, rows: Rows) -> FileTable | None:
    head = [(line, [cell.strip() for cell in row]) for line, row in islice(rows(), SAMPLE_ROWS)]
    head = [(line, row) for line, row in head if "".join(row).strip("-")]
    texts = [row for _, row in head]
    candidates = []
    for i, (line, row) in enumerate(head[:-1]):
        if (
            any(map(is_dated, row))
            or not any(re.match(r"[^\w=]*[^\W\d]|[€$£%]$", cell) for cell in row)
            or len(row) < 2
        ):
            continue
        if re.match(r"=?\d+\b", row[0]) or is_month(row[0], "") or not _is_data(row, texts[i + 1]):
            continue
        header, title = _header(texts[: i + 1])
        if len(header) > 1:
            sample = [cells + [""] * (len(header) - len(cells)) for cells in texts[i + 1 :]]
            candidates.append(FileTable(name, label, title, header, line, sample, separator, rows))
    if not candidates:
        return None
    # A row among the data can look like a header, but not before a whole run of data has gone by.
    best = candidates[0]
    for table in candidates[1:]:
        above = sum(_is_data(best.header, row) for line, row in head if best.header_line < line < table.header_line)
        if above < 4 and _merit(table) > _merit(best):
            best = table
    return replace(best, title=best.title[:2000])


def _header(rows: list[list[str]]) -> tuple[list[str], str]:
    """The names that the last of these rows give to the columns, and the title above them."""
    levels = [i for i, row in enumerate(rows[:-1]) if row[0].lower() in ("region", "variable", "attribute")]
    last = rows[-1]
    if len(levels) == 3:  # Open Power System Data's stacked header.
        stacked = ["_".join(filter(None, names)) for names in zip(*(rows[i] for i in levels), strict=False)]
        header = [last[0], *stacked[1:]]
        above = []
    elif len(rows) > 1 and _is_unit_row(last, rows[-2]):
        names, title = _header(rows[:-1])
        units = [f"[{unit}]" if unit and not BRACKET.fullmatch(unit) else unit for unit in last + [""] * len(names)]
        header = [f"{name} {unit}".strip() for name, unit in zip(names, units, strict=False)]
        above = [[title]]
    elif len(rows) > 1 and _is_group_row(rows[-2], last):
        groups: Iterable[str] = accumulate(rows[-2] + [""] * len(last), lambda left, own: own or left)
        header = [
            name if name in ("", group) else f"{group} {name}".strip()
            for group, name in zip(groups, last, strict=False)
        ]
        above = rows[:-2]
    else:
        header = list(last)
        above = rows[:-1]
    while header and not header[-1]:
        header.pop()
    return header, " ".join(cell for row in above for cell in row if cell)


def _is_group_row(row: list[str], names: list[str]) -> bool:
    """Such as areas, each over its own Up and Down."""
    filled = [name for name in names if name]
    return len(set(filled)) < len(filled) and sum(map(bool, row)) > 1 and any(row[2:])


def _is_unit_row(row: list[str], names: list[str]) -> bool:
    filled = [cell for cell in row[1:] if cell]
    if not filled or sum(map(bool, names)) < max(sum(map(bool, row)), 2):
        return False
    if all(BRACKET.fullmatch(cell) and not says(f"{FORECAST}|{ACTUAL}", cell) for cell in filled):
        return True
    if says("^(units?|einheit|enhed|utc|)$|yyyy|jjjj", row[0]) and says(f"^({TIME})\\w*$", names[0]):
        return True
    return any(map(is_unit, filled)) and not says(TIME, row[0].upper().replace("UTC", ""))
