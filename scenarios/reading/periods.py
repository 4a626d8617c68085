"""Rows that stand for a day or more: days, trading days, weeks, months, quarters and years."""

import numpy as np

from scenarios.reading.dates import DAY
from scenarios.reading.intervals import Intervals, commonest
from scenarios.reading.table import Ints
from scenarios.reading.times import Times
from scenarios.reading.zones import passes

CLOSED_DAYS = 6
"""The longest that an exchange closes, as over Christmas. More days without a quote are a gap."""
MONTHS = {1: "month", 3: "quarter", 6: "half-year", 12: "year"}


def is_daily_or_longer(wall: Ints) -> bool:
    spacing = np.diff(np.unique(wall))
    return bool(len(spacing) and spacing.min() >= DAY - 60)


def periods(times: Times, zone: str, found: Intervals, given: Ints, holds: bool) -> tuple[Ints, Ints, str]:
    """The start and length of each row's period, and a word on them.

    `given` are the rows with a value. With `holds`, a value such as a price lasts until the next.
    """
    wall = times.stamps.wall[found.rows]
    row_days = (wall + 180) // DAY  # Local midnight can be written as 22:00 UTC of the day before.
    days, first, index = np.unique(row_days, return_index=True, return_inverse=True)
    opens, closes, said = _spans(days, np.unique(row_days[given]), times.marks_end, holds)
    stamped = found.starts + (found.minutes if times.marks_end else 0)

    def utc(edges: Ints) -> Ints:
        """A day's own row knows its offset best."""
        near = first[np.minimum(np.searchsorted(days, edges), len(days) - 1)]
        shift = (edges - row_days[near]) * DAY
        moved = passes(wall[near] + shift, zone)[0] - passes(wall[near], zone)[0]
        result: Ints = stamped[near] + np.where(np.isnan(moved), shift, moved).astype(np.int64)
        return result

    starts = utc(opens)
    return starts[index], (utc(closes) - starts)[index], said


def _spans(days: Ints, quoted: Ints, marks_end: bool, holds: bool) -> tuple[Ints, Ints, str]:
    spacing = np.diff(days)
    if (monthly := _months(days, marks_end, holds)) is not None:
        return monthly
    step = commonest(spacing)
    if holds and not marks_end and len(quoted):
        following = np.append(quoted, quoted[-1])[np.searchsorted(quoted, days, side="right")]
        weekday = (quoted + 3) % 7
        spans_weekend = (quoted[-1] + 3) // 7 > (quoted[0] + 3) // 7
        if spans_weekend and (weekday > 4).mean() < 0.1 and np.median(np.diff(quoted)) <= 4:
            weekend = np.where((days + 3) % 7 == 4, 3, 1)
            held = (following > days) & (following - days <= CLOSED_DAYS + 1)
            return days, np.where(held, following, days + weekend), "a quote for each trading day, held until the next"
        if spacing.min() > 1 and (spacing == step).mean() < 2 / 3:
            closes = np.append(days[1:], days[-1] + spacing.min())
            return days, closes, f"each value holds until the next, and the last for {spacing.min()} days"
    step = int(spacing.min()) if not (spacing % spacing.min()).any() and spacing.min() in (1, 7, step) else 1
    opens = days - step * marks_end
    return opens, opens + step, "a value for each day" if step == 1 else f"a value for every {step} days"


def _months(days: Ints, marks_end: bool, holds: bool) -> tuple[Ints, Ints, str] | None:
    months = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    spacing = np.diff(months)
    into = days - _first_day(months)
    at_end = bool((days + 1 == _first_day(months + 1)).all())
    if not spacing.min() or not (at_end or (into == into[0]).all()):
        return None
    step = int(np.gcd.reduce(spacing))
    step = step if step in MONTHS else 1
    if holds and not into.any() and not marks_end and (spacing == step).mean() < 2 / 3:
        return days, _first_day(np.append(months[1:], months[-1] + step)), "each value holds until the next"
    opens = months + 1 - step if at_end else months - step * marks_end
    late = 0 if at_end else into
    return _first_day(opens) + late, _first_day(opens + step) + late, f"a value for each {MONTHS[step]}"


def _first_day(months: Ints) -> Ints:
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
