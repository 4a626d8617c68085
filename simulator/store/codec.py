"""Schedules and dispatches as JSON and step tables. It follows their fields, so a new one needs no change here."""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, TypeVar, get_origin, get_type_hints

import numpy as np

from scheduler.schema.results import Table

Stored = TypeVar("Stored")

_type_hints: Callable[[type], dict[str, Any]] = cache(get_type_hints)


def split(result: Any) -> tuple[dict[str, Any], dict[str, Table]]:
    """The fields that are plain data, and those that are step tables."""
    values = {field.name: getattr(result, field.name) for field in fields(result)}
    tables = {name: value for name, value in values.items() if isinstance(value, Table)}
    return {name: _plain(value) for name, value in values.items() if name not in tables}, tables


def join(kind: type[Stored], plain: Mapping[str, Any], tables: Mapping[str, Table]) -> Stored:
    """The inverse of `split`. A field that an older run lacks takes its default."""
    hints = _type_hints(kind)
    return kind(**{name: _restored(hints[name], value) for name, value in plain.items() if name in hints}, **tables)


def to_blob(table: Table) -> bytes:
    return table.matrix.astype("<f8").tobytes(order="C")


def from_blob(columns: list[list[str]], steps: int, blob: bytes) -> Table:
    matrix = np.frombuffer(blob, dtype="<f8").reshape(steps, len(columns))
    return Table([(owner, quantity) for owner, quantity in columns], matrix)


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return split(value)[0]
    if isinstance(value, Mapping):  # as pairs, since JSON has no tuples for keys
        return [[key, _plain(item)] for key, item in value.items()]
    return value.item() if isinstance(value, np.generic) else value


def _restored(hint: Any, value: Any) -> Any:
    if isinstance(hint, type) and is_dataclass(hint):
        return join(hint, value, {})
    if get_origin(hint) in (Mapping, dict):
        return {_hashable(key): _hashable(item) for key, item in value}
    return _hashable(value)


def _hashable(value: Any) -> Any:
    return tuple(map(_hashable, value)) if isinstance(value, list) else value
