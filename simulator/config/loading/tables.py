"""Writing out the tables that stand for lists of nodes, branches and assets."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from scenarios.base.errors import RecordError
from scenarios.reading.sources import SUFFIXES
from scheduler.schema.base import At, Place, marked, suggestion
from scheduler.schema.networks import Branch, Node
from simulator.config.loading.draft import Draft, LocatedProblem, is_within
from simulator.config.loading.schema import TABLE_KEYS, is_part_list, keys_of, type_at
from simulator.config.loading.table_file import read_part_table
from simulator.config.loading.table_parts import TableParts


def expand_tables(draft: Draft, folder: Path) -> None:
    """Put each table's rows in its place. The paths of the tables start from `folder`."""
    for section, place in _part_lists(draft.data, ()):
        written = section[place[-1]]
        if _is_table(written):
            written = [written]
        if isinstance(written, list) and any(map(_is_table, written)):
            section[place[-1]] = _expanded(written, place, draft, folder)


def without_echoes(problems: list[LocatedProblem], draft: Draft) -> list[LocatedProblem]:
    """Without the schema's complaints that only follow from what could not be read."""
    unread = {problem.place for problem in draft.unread}
    lacks_nodes = any(_is_a(type_at(place), Node) for place in unread)
    return [
        problem
        for problem in problems
        if not any(problem.place[:length] in unread for length in range(len(problem.place) + 1))
        and not (lacks_nodes and _names_a_node(problem.place))
    ]


def _is_a(kind: Any, parent: type) -> bool:
    return isinstance(kind, type) and issubclass(kind, parent)


def _names_a_node(place: Place) -> bool:
    owner = type_at(place[:-1])
    if not place or not keys_of(owner):
        return False
    return place[-1] in (("from_node", "to_node") if _is_a(owner, Branch) else marked(owner, At))


def _part_lists(section: dict[Any, Any], place: Place) -> Iterator[tuple[dict[Any, Any], Place]]:
    for key, value in section.items():
        expected = type_at((*place, key))
        if is_part_list(expected):
            yield section, (*place, key)
        elif keys_of(expected) and isinstance(value, dict):
            yield from _part_lists(value, (*place, key))


def _is_table(value: Any) -> bool:
    if isinstance(value, str):
        return value.lower().endswith(SUFFIXES)
    return isinstance(value, dict) and "name" not in value and any(key in value for key in TABLE_KEYS)


def _expanded(written: list[Any], listed: Place, draft: Draft, folder: Path) -> list[Any]:
    items: list[Any] = []
    added = Draft()
    moves = {}
    for index, item in enumerate(written):
        moves[index] = len(items)
        if not _is_table(item):
            items.append(item)
            continue
        try:
            parts = _open(item, listed, folder)
        except RecordError as error:
            added.unread.append(LocatedProblem(draft.origin_of((*listed, index)), (*listed, len(items)), str(error)))
            items.append(None)  # the schema refuses it, and so does not judge a system that lacks parts
        else:
            for row in parts.rows:
                items.append(parts.read(row, (*listed, len(items)), added))
        draft.origins = {
            place: origin for place, origin in draft.origins.items() if not is_within(place, (*listed, index))
        }
    draft.renumber(listed, moves)
    draft.origins |= added.origins
    draft.unread += added.unread
    return items


def _open(reference: str | dict[str, Any], listed: Place, folder: Path) -> TableParts:
    settings = {"file": reference} if isinstance(reference, str) else reference
    for key, value in settings.items():
        if key not in TABLE_KEYS:
            raise RecordError(f'a table has no key "{key}"; {suggestion(key, TABLE_KEYS)}')
        if not isinstance(value, str):
            raise RecordError(f"a table's {key} must be text; fill it in, or leave it out")
    if "file" not in settings:
        raise RecordError("a table needs its file; write {file: PATH}")
    if settings.get("decimal") not in (None, "point", "comma"):
        raise RecordError(f'a table has no decimal "{settings["decimal"]}"; write point or comma')
    try:
        path = (folder / Path(settings["file"]).expanduser()).resolve()
    except (ValueError, RuntimeError, OSError):
        raise RecordError(f"{settings['file']!r} is not a path; correct it, and write it without quotes") from None
    table = read_part_table(path, settings["file"], settings.get("sheet"), keys_of(type_at((*listed, 0))))
    return TableParts(table, listed, path.parent, settings.get("decimal"))
