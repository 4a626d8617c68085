"""A config as plain data, before it is checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from scheduler.schema.base import Place


class TableRow(NamedTuple):
    table: str
    """The file and the sheet."""
    number: int
    is_header: bool = False


Origin = int | str | TableRow
"""A line of the file, the option that gave a value, or a row of a table."""


def is_within(place: Place, outer: Place) -> bool:
    return place[: len(outer)] == outer


class LocatedProblem(NamedTuple):
    origin: Origin
    place: Place
    text: str


@dataclass
class Draft:
    """The data, where each part of it was written, and what has been found wrong so far."""

    data: dict[str, Any] = field(default_factory=dict)
    origins: dict[Place, Origin] = field(default_factory=dict)
    problems: list[LocatedProblem] = field(default_factory=list)
    unread: list[LocatedProblem] = field(default_factory=list)
    """Tables, rows and cells that could not be read. Each stops being a problem once its place is given a value."""

    def origin_of(self, place: Place) -> Origin:
        """Where `place` was written, or else the nearest section around it."""
        around = (place[:length] for length in range(len(place), -1, -1))
        return next((self.origins[outer] for outer in around if outer in self.origins), 1)

    def put(self, place: Place, value: Any, origin: Origin) -> None:
        """Replace the value at `place`, making the sections that lead to it."""
        section: Any = self.data
        for depth, key in enumerate(place[:-1], start=1):
            holder = list if isinstance(place[depth], int) else dict
            if not isinstance(section.get(key) if isinstance(section, dict) else section[key], holder):
                section[key] = {}
                self.origins[place[:depth]] = origin
            section = section[key]
        section[place[-1]] = value
        self.origins = {known: line for known, line in self.origins.items() if not is_within(known, place)}
        self.origins[place] = origin
        self.unread = [problem for problem in self.unread if not is_within(problem.place, place)]

    def renumber(self, listed: Place, positions: Mapping[int, int]) -> None:
        """Follow the items of a list to their new positions."""

        def moved(place: Place) -> Place:
            index = place[len(listed)] if is_within(place, listed) and place != listed else None
            if not isinstance(index, int):
                return place
            return (*listed, positions.get(index, index), *place[len(listed) + 1 :])

        self.origins = {moved(place): origin for place, origin in self.origins.items()}
        self.problems = [problem._replace(place=moved(problem.place)) for problem in self.problems]
        self.unread = [problem._replace(place=moved(problem.place)) for problem in self.unread]
