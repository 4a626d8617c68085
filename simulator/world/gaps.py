"""What a run does about missing and impossible values in its record, and what it says of them."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from scenarios.records.gaps import fill_short_gaps, runs
from scenarios.records.record import Record
from simulator.world.clock import ONE_DAY, ONE_HOUR, Clock

SHOWN_SPANS = 5


class Patched:
    """A record with its short gaps filled. Scenarios are fitted on `original`, so no filled value is learnt from."""

    def __init__(self, record: Record, fill_hours: float) -> None:
        self.original = record
        self._step = dt.timedelta(minutes=record.step_minutes)
        self._minimum, self._maximum = record.limits or (0.0, record.capacity_mw)
        longest_steps = int(fill_hours * 60 // record.step_minutes)
        forecast, actual = fill_short_gaps(record.forecast_mw, record.actual_mw, longest_steps, self._minimum)
        self.record = replace(record, forecast_mw=forecast, actual_mw=actual)

    def gap(self, start: dt.datetime, end: dt.datetime, measured: bool = True) -> str | None:
        """The first gap that is left between two times, from its beginning to its end."""
        part = self._slice(start, end)
        needed = {"forecast": self.record.forecast_mw} | ({"measurement": self.record.actual_mw} if measured else {})
        for name, values in needed.items():
            if np.isnan(values[part]).any():
                first, stop = next(run for run in runs(np.isnan(values)).tolist() if run[1] > part.start)
                since, until = (self.record.start + index * self._step for index in (first, stop))
                hours = (until - since) / ONE_HOUR
                span = f"for {hours:g} hours, from {since:%Y-%m-%d %H:%M} to {until:%Y-%m-%d %H:%M} UTC"
                return f"{self.record.source}: no {name} {span}"
        if start < self.record.start or end > self.record.end:
            return f"{self.record.source}: the record does not cover this day"
        return None

    def counts(self, days: Sequence[dt.date], clock: Clock) -> dict[str, int]:
        """Of the values on those days."""
        used = np.zeros(len(self.record.actual_mw), dtype=bool)
        for date in days:
            used[self._slice(*clock.span(date))] = True
        both = np.array([self.original.forecast_mw, self.original.actual_mw])
        return {
            "filled_forecasts": int(np.isnan(both[0, used]).sum()),
            "filled_measurements": int(np.isnan(both[1, used]).sum()),
            "above_capacity": int((both > self._maximum)[:, used].sum()),
            "below_zero": int((both[:, used] < self._minimum).sum()),
        }

    def _slice(self, start: dt.datetime, end: dt.datetime) -> slice:
        origin = self.record.start
        return slice(max((start - origin) // self._step, 0), max(-((origin - end) // self._step), 0))


def describe(counts: Mapping[str, int], skipped: Sequence[dt.date]) -> list[str]:
    wordings = {
        "filled_forecasts": "Missing forecasts, filled with the one before: {}",
        "filled_measurements": "Missing measurements, filled with the forecast plus the last known error: {}",
        "above_capacity": "Values above the capacity, lowered to it: {}",
        "below_zero": "Values below zero, raised to it: {}",
    }
    notes = [wording.format(counts[key]) for key, wording in wordings.items() if counts[key]]
    if skipped:
        notes.append(f"Days with gaps, skipped for every policy: {len(skipped)} ({spans(skipped)})")
    return notes


def spans(dates: Sequence[dt.date]) -> str:
    given = set(dates)
    firsts = [date for date in dates if date - ONE_DAY not in given]
    lasts = [date for date in dates if date + ONE_DAY not in given]
    texts = [str(first) if first == last else f"{first} to {last}" for first, last in zip(firsts, lasts, strict=True)]
    return ", ".join(texts[:SHOWN_SPANS]) + (", ..." if len(texts) > SHOWN_SPANS else "")
