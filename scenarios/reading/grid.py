"""Joining pieces on one regular time grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np

from scenarios.base.arrays import Floats
from scenarios.base.errors import RecordError
from scenarios.reading import limits
from scenarios.reading.dates import DAY
from scenarios.reading.intervals import spell
from scenarios.reading.pieces import Piece


@dataclass(frozen=True)
class Grid:
    first: int
    """UTC minutes from 1970."""
    step_minutes: int
    size: int

    @property
    def start(self) -> datetime:
        return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(minutes=self.first)

    def time(self, index: int | np.integer) -> str:
        return f"{spell(self.first + int(index) * self.step_minutes)} UTC"


def grid_for(pieces: Sequence[Piece]) -> Grid:
    """The coarsest grid that all intervals fit."""
    step = int(np.gcd.reduce(np.concatenate([np.unique(piece.minutes) for piece in pieces])))
    if step > 60:  # A clock change can fall between two rows.
        starts = np.concatenate([piece.starts for piece in pieces])
        step = int(np.gcd.reduce([step, DAY, *([60] if ((starts - starts[0]) % step).any() else [])]))
    early = min(pieces, key=lambda piece: piece.starts.min())
    late = max(pieces, key=lambda piece: piece.starts.max())
    first = int(early.starts.min())
    end = max(int((piece.starts + piece.minutes).max()) for piece in pieces)
    opening = f"{early.name}, line {early.lines[early.starts.argmin()]}"
    if end - first > limits.SPAN_YEARS * 366 * DAY or (end - first) // step > limits.INTERVALS:
        raise RecordError(
            f"{opening} has {spell(first)} and {late.name}, line {late.lines[late.starts.argmax()]} has "
            f"{spell(late.starts.max())}, past the limit of {limits.SPAN_YEARS} years or {limits.INTERVALS:,} "
            "intervals; check the years"
        )
    for piece in pieces:
        off_grid = (piece.starts - first) % step != 0
        if off_grid.any():
            row = off_grid.argmax()
            raise RecordError(
                f"{piece.name}, line {piece.lines[row]}: {spell(piece.starts[row])} UTC is off "
                f"the {step}-minute grid that begins at {opening}; correct the time, or check the time zones"
            )
    return Grid(first, step, (end - first) // step)


def place(pieces: Sequence[Piece], grid: Grid, what: str) -> tuple[Floats, list[str]]:
    """Values on the grid, held over their intervals, and a line for each time whose values disagree; it stays NaN."""
    parts = []
    for number, piece in enumerate(pieces):
        rows = np.flatnonzero(~np.isnan(piece.values))
        widths = piece.minutes[rows] // grid.step_minutes
        within = np.arange(widths.sum()) - np.repeat(np.cumsum(widths) - widths, widths)
        rows = np.repeat(rows, widths)
        slots = (piece.starts[rows] - grid.first) // grid.step_minutes + within
        parts.append((slots, piece.values[rows], piece.lines[rows], np.full(len(rows), number)))
    slots, values, lines, owners = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    earliest = np.full(grid.size, len(slots))
    np.minimum.at(earliest, slots, np.arange(len(slots)))
    result = np.append(values, np.nan)[earliest]
    clashes = np.flatnonzero(~np.isclose(values, result[slots], rtol=1e-9, atol=0))
    clashes = clashes[np.unique(slots[clashes], return_index=True)[1]]

    def describe(row: int | np.integer) -> str:
        given = (f"{values[i]:.10g} in {pieces[owners[i]].name}, line {lines[i]}" for i in (earliest[slots[row]], row))
        return f"{grid.time(slots[row])}: the {what} is {' but '.join(given)}"

    if len(clashes) >= 24 and len(clashes) > np.isfinite(result).sum() / 2:
        raise RecordError(
            f"most times have two different values, as at {describe(clashes[0])}; give one region and one series, "
            "as with where. "
            "Wind files that are to be added need 'onshore' and 'offshore' in their headers or names"
        )
    result[slots[clashes]] = np.nan
    return result, [describe(row) for row in clashes]
