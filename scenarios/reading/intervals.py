"""Each row's interval in UTC, through both clock changes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scenarios.base.arrays import Floats
from scenarios.reading.dates import DAY
from scenarios.reading.table import Ints
from scenarios.reading.times import STEPS, Times
from scenarios.reading.zones import passes

RUN_ROWS = 24
"""So many rows at another spacing are a change of step, not gaps."""


@dataclass(frozen=True)
class Intervals:
    rows: Ints
    """The rows that stand for a real interval."""
    starts: Ints
    minutes: Ints
    notes: tuple[str, ...]


def spell(minutes: float) -> str:
    return str(np.datetime64(int(minutes), "m")).replace("T", " ")


def commonest(values: Ints) -> int:
    unique, counts = np.unique(values, return_counts=True)
    return int(unique[counts.argmax()])


def intervals(times: Times, zone: str, values: Floats) -> Intervals:
    """`values` has a row for each row of the table; it tells placeholders and repeats from data."""
    cells = times.cells
    stamps = times.stamps
    wall = stamps.wall
    shift = _end_shift(times, zone)
    first, last = _candidates(times, wall - shift, zone)
    notes = []
    if (skipped := np.isnan(first)).any():
        if (real := skipped & np.nan_to_num(values).any(axis=1)).any():
            raise cells.error(
                real.argmax(),
                f"{spell(wall[real.argmax()])} does not exist in {zone}, where the clocks skip that hour, yet it has "
                f"values; set {cells.setting('timezone')} to the file's zone (UTC, or Etc/GMT-1 for CET all year)",
            )
        notes.append(f"left out {skipped.sum()} placeholder row(s) in the hour that the clocks skip")
    utc = np.where(stamps.fold == 2, last, first)
    unclear = np.flatnonzero((first < last) & (stamps.fold == 0))
    rising = (np.diff(wall) >= 0).mean() if len(wall) > 1 else 1.0
    for day in np.unique(wall[unclear] // DAY):
        rows = unclear[wall[unclear] // DAY == day]
        second, how = _second_pass(times, rows, values, rising, zone)
        utc[rows] = np.nan if second is None else np.where(second, last[rows], first[rows])
        notes.append(f"the hour that the clocks repeat is {how}")
    rows = np.flatnonzero(~np.isnan(utc))
    starts = utc[rows].astype(np.int64) + shift
    minutes = _spacings(times, starts) if times.minutes is None else times.minutes[rows]
    if not len(rows):
        raise cells.error(0, f"no row has a time that exists in {zone}; check {cells.setting('timezone')}")
    if times.marks_end:
        starts = starts - minutes
    elif ((minutes > 60) & (minutes < DAY)).all() and zone != "UTC":  # Blocks of hours follow the clock.
        lengths = passes(wall[rows] + minutes, zone)[0] - starts
        minutes = np.where(np.isnan(lengths), minutes, lengths).astype(np.int64)
    return Intervals(rows, starts, minutes, tuple(dict.fromkeys(notes)))


def _candidates(times: Times, wall: Ints, zone: str) -> tuple[Floats, Floats]:
    first, last = passes(wall, zone)
    exact = wall - times.stamps.offset
    if times.day_minutes is not None and times.midnight is not None:
        # Numbers that fill a 23- or 25-hour day count elapsed time; others follow the clock.
        midnight = times.midnight
        opens = passes(midnight, zone)[0]
        closes = passes(midnight + DAY, zone)[0]
        if (over := times.day_minutes > np.maximum(closes - opens, DAY)).any():
            raise times.cells.error(
                over.argmax(), f"this day has too many rows for {zone}; check {times.cells.setting('timezone')}"
            )
        exact = np.where(times.day_minutes == closes - opens, opens + wall - midnight, np.nan)
    known = ~np.isnan(exact)
    return np.where(known, exact, first), np.where(known, exact, last)


def _end_shift(times: Times, zone: str) -> int:
    """One step if end stamps are written on the clock that held during the interval, as in 01:45, 02:00, 03:15."""
    wall, counts = np.unique(times.stamps.wall, return_counts=True)
    if not times.marks_end or len(wall) < 2:
        return 0

    def misfits(shift: int) -> int:
        first, last = passes(wall - shift, zone)
        return int(np.isnan(first).sum() + ((first < last) != (counts > 1)).sum())

    return min((0, commonest(np.diff(wall))), key=misfits)


def _second_pass(times: Times, rows: Ints, values: Floats, rising: float, zone: str) -> tuple[Ints | None, str]:
    """Which of one night's rows in the repeated hour belong to its second pass; None to leave them out."""
    wall = times.stamps.wall
    choice = times.cells.options.repeated_hour
    hour = wall[rows]
    repeats = pd.Series(hour).groupby(hour).cumcount().to_numpy()
    copies = pd.Series(hour).groupby(hour).transform("size").to_numpy()
    if choice == "order":
        return repeats % 2, "taken in row order (as set)"
    if direction := _direction(wall, rows, rising):
        forward = direction > 0
        ordered = hour if forward else hour[::-1]
        falls = np.flatnonzero(np.diff(ordered) <= 0)
        if len(falls) == 1 and (len(set(hour)) == 1 or ordered[falls[0]] > ordered[falls[0] + 1]):
            second = (np.arange(len(rows)) > falls[0]).astype(np.int64)
            return second if forward else second[::-1], "taken in time order"
        if forward and (copies == 2).all() and (np.diff(hour) >= 0).all():
            return repeats, "taken in row order"
        if not len(falls) and not choice and (hour.max() == wall.max()) != (hour.min() == wall.min()):
            return np.full(len(rows), int(hour.min() == wall.min())), "cut by the edge of the file"
    distinct = len(pd.DataFrame(np.column_stack([hour, values[rows]])).drop_duplicates())
    if (copies > 1).all() and distinct == len(set(hour)):
        return repeats % 2, "the same in both passes"
    if choice == "drop":
        return None, "left out (as set)"
    if choice and (copies == 1).all():
        return np.full(len(rows), int(choice == "second")), f"given once, and taken as the {choice} (as set)"
    cause, choices = (
        ("the file has it once", f"first, second or drop, or {times.cells.setting('timezone')} if the zone is another")
        if (copies == 1).all()
        else (
            "the order of the rows does not show which is which",
            "order (the earlier row is the earlier time) or drop",
        )
    )
    raise times.cells.error(
        rows[0],
        f"{spell(hour[0])} is in the repeated hour of the clock change in {zone}, and {cause}; "
        f"set {times.cells.setting('repeated_hour')} to {choices}",
    )


def _direction(wall: Ints, rows: Ints, rising: float) -> int:
    """1 or -1 if these rows lie together in a table that runs forward or backward in time; else 0."""
    if rows[-1] - rows[0] != len(rows) - 1:
        return 0
    if not 0.1 <= rising <= 0.9:
        return 1 if rising > 0.5 else -1
    signs = np.sign(np.diff(np.concatenate([wall[: rows[0] + 1], wall[rows[-1] + 1 :]])))
    return int(signs[0]) if len(signs) and (signs == signs[0]).all() else 0


def _spacings(times: Times, stamps: Ints) -> Ints:
    unique, index = np.unique(stamps, return_inverse=True)
    if len(unique) < 2:
        raise times.cells.error(0, "one time does not show the step; give at least two rows")
    spacing = np.diff(unique)
    run = np.cumsum(np.diff(spacing, prepend=0) != 0)
    steady = (np.bincount(run)[run] >= RUN_ROWS) & np.isin(spacing, STEPS)
    if not steady.any():
        step = commonest(spacing)
        # In a short table with gaps, the commonest spacing can be a gap.
        if spacing.min() in STEPS and not (spacing % spacing.min()).any() and len(spacing) < RUN_ROWS:
            step = spacing.min()
        return np.full(len(stamps), DAY if abs(step - DAY) == 60 else step)
    steps = np.where(steady, spacing, np.nan)
    steps = np.insert(steps, 0, np.nan) if times.marks_end else np.append(steps, np.nan)
    return pd.Series(steps).ffill().bfill().to_numpy(dtype=np.int64)[index]
