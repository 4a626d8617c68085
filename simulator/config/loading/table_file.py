"""Finding the header and the rows of a CSV file or sheet that lists parts of a system."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from scenarios.base.errors import RecordError
from scenarios.reading.numbers import readings
from scenarios.reading.options import TableOptions
from scenarios.reading.rows import EXACT, Rows, sheet_rows, text_rows
from scenarios.reading.sources import Source, sources
from simulator.config.loading.workbook import false_blanks

TITLE_ROWS = 30
MAX_ROWS = 100_000
NOTES = "#"
"""Starts the header of a column that is not read."""
TOTALS = {"total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt", "ergebnis", "i alt", "totaal"}

_INVISIBLE = str.maketrans("\N{NO-BREAK SPACE}", " ", "\N{ZERO WIDTH SPACE}")


class Row(NamedTuple):
    number: int
    cells: list[str]


@dataclass(frozen=True)
class PartTable:
    label: str
    """The file and the sheet, as messages name them."""
    header: Row
    separator: str | None
    """None where the file itself marks its cells, as a workbook does."""
    all_rows: Rows
    false_blanks: dict[tuple[int, int], str] = field(default_factory=dict)

    def rows(self) -> Iterator[Row]:
        """Those below the header that hold anything."""
        for number, cells in self.all_rows():
            if number > MAX_ROWS:
                raise RecordError(f"{self.label}: has over {MAX_ROWS:,} rows; keep only those of the system")
            row = Row(number, [_trimmed(cell) for cell in cells])
            is_filled = any(row.cells) or any((number, column) in self.false_blanks for column in range(len(cells)))
            if number > self.header.number and is_filled and row.cells != self.header.cells:
                yield row

    def name_in(self, row: Row) -> str:
        column = [as_key(cell) for cell in self.header.cells].index("name")
        return self.text(row.cells[column]) if column < len(row.cells) else ""

    def text(self, cell: str) -> str:
        """Without the mark on a workbook's own numbers."""
        return cell.removeprefix(EXACT) if readings(cell) else cell

    def fault_in(self, row: Row) -> str | None:
        """Why the row as a whole cannot be trusted to describe one part."""
        header = self.header.cells
        name = self.name_in(row)
        if name.startswith(NOTES):
            return f'the name "{name[:40]}" starts with {NOTES}; remove the row if it is a comment, or else rename it'
        if name.casefold().rstrip(":") in TOTALS:
            return f'"{name}" looks like a row of totals; remove it, or give it another name'
        if self.separator:
            width = max(column for column, cell in enumerate(header, start=1) if cell)
            broken = [cell for cell in row.cells if "\n" in cell and not cell.endswith(("]", "}"))]
            if any(cell.count(self.separator) >= width - 1 for cell in broken):
                return "a quote is not closed, so a cell runs on into the next rows; close it"
            # An unquoted decimal comma moves every later cell, though the last may be empty.
            is_long = len(row.cells) > len(header) and (self.separator == "," or any(row.cells[len(header) :]))
            if len(row.cells) < width or is_long:
                remedy = "give one for each column, even if empty, and put quotes around any that holds the separator"
                return f"the header has {width} cells, and this row {len(row.cells)}; {remedy}"
        for column, cell in enumerate(row.cells):
            if cell and not any(header[column : column + 1]):
                remedy = f"give it a key, or {NOTES} if it holds notes"
                return f'"{self.text(cell)[:40]}" is in column {column + 1}, which has no header; {remedy}'
        return None


def as_key(header: str) -> str:
    """Case and spacing do not matter in a header."""
    return "_".join(header.casefold().split())


def read_part_table(path: Path, label: str, sheet: str | None, keys: Collection[str]) -> PartTable:
    """The file's one table that has a column `name`. `keys` tell its header from a title."""
    if path.is_dir():
        raise RecordError(f"{label}: is a folder; name a CSV file or a workbook")
    tables: list[PartTable] = []
    for source in sources([path]):
        named = replace(source, name=source.name.replace(str(path), label, 1))
        tables += _tables_in(named, sheet, keys)
    if not tables:
        where = f"{label}, sheet {sheet}" if sheet else label
        raise RecordError(f'{where}: no header with a column "name"; put the keys in the first row, one to a cell')
    if len(tables) > 1:
        found = "; ".join(table.label for table in tables)
        raise RecordError(f"{label}: holds several tables ({found}); choose one with {{file: {label}, sheet: NAME}}")
    _check_titles(tables[0])
    return tables[0]


def _tables_in(source: Source, sheet: str | None, keys: Collection[str]) -> Iterator[PartTable]:
    if source.workbook:
        for name, rows in sheet_rows(source, TableOptions(sheet=sheet)).items():
            if table := _best_header(f"{source.name}, sheet {name}", {None: rows}, keys):
                yield replace(table, false_blanks=false_blanks(source, name))
    elif sheet:
        raise RecordError(f"{source.name}: is not a workbook, so it has no sheets; leave out sheet")
    else:
        _check_encoding(source)
        yield from filter(None, (_best_header(source.name, splits, keys) for splits in text_rows(source)))


def _check_encoding(source: Source) -> None:
    """What is not UTF-8 is read as Windows-1252, which would garble the names in a file that is partly UTF-8."""
    try:
        source.content.decode()
    except UnicodeDecodeError as error:
        is_utf16 = b"\0" in source.content
        if not is_utf16 and not source.content.decode(errors="ignore").isascii():
            row = source.content.count(b"\n", 0, error.start) + 1
            text = "has a character in an unknown encoding; save the file as CSV UTF-8, or as xlsx"
            raise RecordError(f"{source.name}, row {row}: {text}") from None


def _best_header(label: str, splits: dict[str | None, Rows], keys: Collection[str]) -> PartTable | None:
    """The row and the separator that give the most keys."""
    best = None
    most_keys = 0
    for separator, rows in splits.items():
        for number, cells in islice(rows(), TITLE_ROWS):
            header = [_trimmed(cell) for cell in cells]
            known = {as_key(cell).partition(".")[0] for cell in header} & set(keys)
            if "name" in map(as_key, header) and len(known) > most_keys:
                best = PartTable(label, Row(number, header), separator, rows)
                most_keys = len(known)
    return best


def _check_titles(table: PartTable) -> None:
    """Sorting a sheet can move its header down among the parts, which must not pass for titles."""
    width = sum(map(bool, table.header.cells))
    for number, cells in table.all_rows():
        if number >= table.header.number:
            return
        filled = [cell for cell in map(_trimmed, cells) if cell]
        if len(filled) > max(1, width / 2) and any(map(readings, filled)):
            raise RecordError(
                f"{table.label}, row {number}: holds values, but is above the header in row {table.header.number}; "
                "move it below the header, or remove it"
            )


def _trimmed(cell: str) -> str:
    text = cell.translate(_INVISIBLE).strip()
    # ="007" keeps Excel from dropping the zeros of a name in a CSV file.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text
