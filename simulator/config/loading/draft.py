"""A config as plain data, before it is checked."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from scheduler.schema.base import Place

Origin = int | str
"""A line of the file, or the option that gave a value."""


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
        self.origins = {known: line for known, line in self.origins.items() if known[: len(place)] != place}
        self.origins[place] = origin
