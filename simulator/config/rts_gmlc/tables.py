"""The folder's CSV files, as rows whose errors name their file and line."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from scenarios.reading.rows import text_rows
from scenarios.reading.sources import sources
from simulator.errors import InputError

NO_VALUE = ("", "na", "n/a", "#n/a", "nan")
TITLE_LINES = 20
NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


@lru_cache(maxsize=1024)  # each cell is found by its header
def plain(text: str) -> str:
    """Without regard to case and spacing."""
    return _tidy(text).casefold()


def _tidy(name: str) -> str:
    """A spreadsheet may write the bus 101 as 101.0."""
    return re.sub(r"^(\d+)\.0+$", r"\1", " ".join(name.split()))


def located(folder: Path, relative: str) -> Path | None:
    """The published pointers spell some paths in another case than the files have."""
    path = folder
    for part in re.split(r"[/\\]", relative):
        if not path.is_dir():
            return None
        alike = (child for child in sorted(path.iterdir()) if child.name.casefold() == part.casefold())
        path = path / part if (path / part).exists() else next(alike, path / part)
    return path if path.exists() else None


@dataclass(frozen=True)
class Row:
    path: Path
    line: int
    cells: list[str]
    positions: dict[str, int]

    def error(self, text: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: {text}")

    def cell(self, column: str) -> str:
        position = self.positions.get(plain(column))
        return "" if position is None else self.cells[position].strip()

    def has(self, column: str) -> bool:
        return self.cell(column).casefold() not in NO_VALUE

    def text(self, column: str) -> str:
        if not (text := self.cell(column)):
            raise self.error(f'"{column}" has no value; give one')
        return text

    def name(self, column: str) -> str:
        return _tidy(self.text(column))

    def number(self, column: str, default: float | None = None) -> float:
        if default is not None and not self.has(column):
            return default
        text = self.text(column)
        if not NUMBER.fullmatch(text) or not math.isfinite(value := float(text)):
            raise self.error(f'"{column}" is "{text}"; give a plain number with a decimal point, such as 1234.5')
        return value


def read_table(path: Path, columns: Sequence[str]) -> list[Row]:
    """The rows below the first one that has all these `columns`."""
    wanted = {plain(column) for column in columns}
    missing = wanted
    splits = [rows for source in sources([path]) for table in text_rows(source) for rows in table.values()]
    for rows in splits:
        lines = rows()
        for line, cells in lines:
            header = [plain(cell) for cell in cells]
            missing = min(missing, wanted - set(header), key=len)
            if not missing:
                return _rows(path, line, header, lines)
            if line > TITLE_LINES:
                break
    names = ", ".join(f'"{column}"' for column in columns if plain(column) in missing)
    raise InputError(f"{path}: no column {names}; give it the header that RTS-GMLC has")


def _rows(path: Path, header_line: int, header: list[str], lines: Iterable[tuple[int, list[str]]]) -> list[Row]:
    while not header[-1]:
        header.pop()
    if repeated := next((name for name in header if name and header.count(name) > 1), None):
        raise InputError(f'{path}, line {header_line}: the column "{repeated}" appears twice; keep one')
    positions = {name: position for position, name in enumerate(header)}
    rows = [Row(path, line, cells, positions) for line, cells in lines if "".join(cells).strip()]
    for row in rows:
        if len(row.cells) < len(header) or "".join(row.cells[len(header) :]).strip():
            raise row.error(f"the header has {len(header)} cells, and this row {len(row.cells)}; mend or remove it")
    return rows
