"""A table's rows as the items of a config's list, with each cell read as its key expects."""

import re
from pathlib import Path
from typing import Any, NamedTuple, get_origin

from yaml import ScalarNode

from scenarios.base.errors import RecordError
from scenarios.reading.numbers import readings
from scheduler.schema.base import Place
from scheduler.schema.series import Profile
from simulator.config.loading.document import Unreadable, parse
from simulator.config.loading.draft import Draft, LocatedProblem, TableRow
from simulator.config.loading.scalars import TRUTH, read_scalar
from simulator.config.loading.schema import keys_of, spell_out, type_at
from simulator.config.loading.table_file import NOTES, PartTable, Row, as_key

_NUMERIC = (float, int, Profile)
_TRUTH = TRUTH | {"1": True, "0": False, "wahr": True, "falsch": False, "sand": True, "falsk": False}
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_COMMA_IN_NUMBER = re.compile(r"[0-9],[0-9]")


class _BadCell(Exception):
    pass


class _Column(NamedTuple):
    position: int
    keys: tuple[str, ...]
    expected: Any
    """None where the schema has no such key."""


class TableParts:
    """Reads the rows of a table for the list at `listed`. Paths in its cells start from `folder`."""

    def __init__(self, table: PartTable, listed: Place, folder: Path, decimal: str | None) -> None:
        self._table = table
        self._folder = folder
        self._decimal = decimal
        self._columns = _columns(table, (*listed, 0))
        self.rows = list(table.rows())
        self._marks_in_use = self._find_marks()

    def read(self, row: Row, place: Place, draft: Draft) -> dict[str, Any]:
        """The item at `place`. Its origins and the cells that cannot be read are noted in `draft`."""
        origin = TableRow(self._table.label, row.number)
        draft.origins[place] = origin
        if fault := self._table.fault_in(row):
            draft.unread.append(LocatedProblem(origin, place, fault))
            return {"name": self._table.name_in(row)}
        draft.origins |= dict.fromkeys(self._header_faults(place), self._header_origin)
        item: dict[str, Any] = {}
        for column in self._columns:
            try:
                value = self._value(row, column, (*place, *column.keys))
            except _BadCell as error:
                draft.unread.append(LocatedProblem(origin, (*place, *column.keys), str(error)))
                value = row.cells[column.position]
            if value is not None:
                _insert(item, place, column.keys, value)
        return item

    @property
    def _header_origin(self) -> TableRow:
        return TableRow(self._table.label, self._table.header.number, is_header=True)

    def _header_faults(self, place: Place) -> list[Place]:
        """Unknown keys and missing required ones. Placed at the header, each is reported once for all rows."""
        given = {column.keys[0] for column in self._columns}
        fields = type_at(place).model_fields
        missing = [(*place, key) for key, field in fields.items() if field.is_required() and key not in given]
        return missing + [(*place, *column.keys) for column in self._columns if column.expected is None]

    def _value(self, row: Row, column: _Column, place: Place) -> Any:
        """None for an empty cell."""
        if fault := self._table.false_blanks.get((row.number, column.position)):
            raise _BadCell(fault)
        cell = row.cells[column.position] if column.position < len(row.cells) else ""
        if not cell:
            return None
        text = self._table.text(cell)
        if column.expected is None:
            return text
        if column.expected is str:
            if _CONTROL.search(text):
                raise _BadCell("has a line break or a hidden character; type it again")
            return read_scalar(ScalarNode("", text, style='"'), place, self._folder)
        if column.expected is bool:
            return _TRUTH.get(text.casefold(), text)
        if text.startswith(("[", "{")):
            return self._list_or_section(text, place)
        if readings(cell):
            return self._number(cell)
        if column.expected in _NUMERIC:
            remedy = "write one without a unit, or leave the cell empty for the default"
            if column.expected is Profile:
                remedy += f". A file goes in a column {'.'.join(column.keys)}.file"
            raise _BadCell(f'"{text[:40]}" is not a number; {remedy}')
        return text

    def _list_or_section(self, text: str, place: Place) -> Any:
        if _COMMA_IN_NUMBER.search(text):  # [1,5, 2,5] would be four numbers
            raise _BadCell("has a comma between digits; in brackets, write decimal points and a space after each comma")
        try:
            value, parsed = parse(text, place, self._folder)
        except Unreadable as error:
            raise _BadCell(str(error)) from None
        if parsed.problems:
            raise _BadCell(f'gives "{parsed.problems[0].place[-1]}" twice; keep one')
        return value

    def _number(self, cell: str) -> float:
        values = readings(cell)
        if self._decimal:
            if self._decimal not in values:
                raise _BadCell(f'"{cell}" has no decimal {self._decimal}; correct it, or change the table\'s decimal')
            value = values[self._decimal]
        elif len(set(values.values())) == 1:
            value = values.popitem()[1]
        else:
            # A thousands mark is never assumed, as a wrong guess is wrong by a factor of 1,000.
            mark = "comma" if "," in cell else "point"
            if self._marks_in_use != {mark}:
                raise _BadCell(
                    f'"{cell}" is {values["point"]:g} with a decimal point and {values["comma"]:g} with a comma; '
                    "in the config, write {file: ..., decimal: point} or {file: ..., decimal: comma}"
                )
            value = values[mark]
        return int(value) if value.is_integer() else value

    def _find_marks(self) -> set[str]:
        """The decimal marks of the numbers that can be read in one way only."""
        positions = {column.position for column in self._columns if column.expected in _NUMERIC}
        cells = {cell for row in self.rows for position, cell in enumerate(row.cells) if position in positions}
        marks = {mark for values in map(readings, cells) if len(values) == 1 for mark in values}
        return marks or ({"point"} if self._table.separator == "," else set())


def _columns(table: PartTable, item: Place) -> list[_Column]:
    """A section comes before its keys, so that `demand_mw.scale` adds to `demand_mw`."""
    columns: dict[tuple[str, ...], _Column] = {}
    for position, header in enumerate(table.header.cells):
        if header and not header.startswith(NOTES):
            column = _Column(position, *_keys_in(table.text(header), item))
            if column.keys in columns:
                raise RecordError(f"{table.label}, row {table.header.number}: has the column {header} twice; keep one")
            columns[column.keys] = column
    return sorted(columns.values(), key=lambda column: len(column.keys))


def _keys_in(header: str, section: Place) -> tuple[tuple[str, ...], Any]:
    """The keys that a dotted header leads through, and the type that it ends at."""
    if get_origin(type_at(section)) is dict:  # the user's own key, such as the 2.5 of part_load_efficiency.2.5
        return (header,), type_at((*section, header))
    first, dot, rest = header.partition(".")
    key = as_key(first)
    expected = type_at((*section, key))
    if key not in keys_of(type_at(section)) or (dot and not keys_of(expected) and get_origin(expected) is not dict):
        return (header,), None
    if not dot:
        return (key,), expected
    inner, expected = _keys_in(rest.strip(), (*section, key))
    return (key, *inner), expected


def _insert(section: dict[str, Any], place: Place, keys: tuple[str, ...], value: Any) -> None:
    for key in keys[:-1]:
        place = (*place, key)
        section[key] = spell_out(section.get(key, {}), type_at(place))
        if not isinstance(section[key], dict):
            return  # the schema refuses what stands in the section's place
        section = section[key]
    section[keys[-1]] = value
