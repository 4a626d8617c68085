"""The record of a forecast and measured series, and the part of it that a policy may see."""

import hashlib
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property

import numpy as np

from scenarios.base.arrays import Floats, canonical_bytes, frozen_copy, span, window
from scenarios.base.errors import RecordError

MINUTE = timedelta(minutes=1)
MINUTES_PER_DAY = 1440


@dataclass(frozen=True, eq=False)
class View:
    """All that is known at one moment, per unit. The arrays are copies, so none leads back to later data."""

    start: datetime
    step_minutes: int
    actual: Floats
    forecast: Floats
    day: slice
    limits: tuple[float, float] | None = None
    """Set where the values are not per unit, but in the record's own unit."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "actual", frozen_copy(self.actual))
        object.__setattr__(self, "forecast", frozen_copy(self.forecast))


@dataclass(frozen=True, eq=False)
class Record:
    """Forecasts and measurements on a regular grid. Times mark the start of an interval; NaN is missing."""

    start: datetime
    step_minutes: int
    forecast_mw: Floats
    actual_mw: Floats
    capacity_mw: float | Floats
    """One number, or one for each interval where capacity changes."""
    source: str
    synthetic: bool = False
    notes: tuple[str, ...] = ()
    """How it was read, for the user to see."""
    limits: tuple[float, float] | None = None
    """Set for a record that has no capacity, such as a price. Its `per_unit` values are its own, held within these."""
    auctioned: bool = False
    """Whether a day's values are all published on the day before, after gate closure."""
    learnt_from: Floats | None = None
    """Where the forecast is learnt: the measurements, and a row for each predictor."""
    currencies: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "start", _utc(self.start))
        object.__setattr__(self, "forecast_mw", frozen_copy(self.forecast_mw))
        object.__setattr__(self, "actual_mw", frozen_copy(self.actual_mw))
        if self.forecast_mw.ndim != 1 or self.forecast_mw.shape != self.actual_mw.shape:
            raise RecordError(f"{self.source}: forecast and measurement must be two series of the same length")
        if self.step_minutes <= 0:
            raise RecordError(f"{self.source}: the step must be above 0 minutes, not {self.step_minutes}")
        if np.ndim(self.capacity_mw):
            object.__setattr__(self, "capacity_mw", frozen_copy(self.capacity_mw))
            if np.shape(self.capacity_mw) != self.actual_mw.shape:
                raise RecordError(f"{self.source}: the capacity must be one number, or one for each interval")
        capacity = np.ravel(self.capacity_mw)
        wrong = capacity[~(np.isfinite(capacity) & (capacity > 0))]
        if len(wrong):
            raise RecordError(f"{self.source}: the capacity must be above 0 MW, not {wrong[0]:g}")

    @property
    def end(self) -> datetime:
        """When the last interval ends."""
        return self.start + len(self.actual_mw) * self.step_minutes * MINUTE

    @property
    def measured_end(self) -> datetime:
        """When the last measured interval ends."""
        steps = np.flatnonzero(~np.isnan(self.actual_mw)).max(initial=-1) + 1
        return self.start + int(steps) * self.step_minutes * MINUTE

    @property
    def given(self) -> Floats:
        """A row for each input series. A learnt forecast is not an input, but its predictors are."""
        return np.array([self.forecast_mw, self.actual_mw]) if self.learnt_from is None else self.learnt_from

    def digest(self) -> str:
        """SHA-256 of the grid, the capacity and the values; the same wherever the files lie."""
        digest = hashlib.sha256(f"{self.start.isoformat()} {self.step_minutes}".encode())
        for values in (np.ravel(self.capacity_mw), *self.given):
            digest.update(canonical_bytes(values))
        return digest.hexdigest()

    def per_unit(self, start: datetime, end: datetime, step_minutes: int) -> tuple[Floats, Floats]:
        """Forecast and measurement from `start` to `end`: averaged to a longer step, held over a shorter one."""
        first = self._minutes_to(start)
        stop = self._minutes_to(end)
        forecast, actual = (span(values, self.step_minutes, first, stop, step_minutes) for values in self._per_unit)
        return forecast, actual

    def view(self, now: datetime, day_start: datetime, day_end: datetime) -> View:
        """Measurements of the intervals that have ended by `now`, and forecasts up to `day_end`."""
        first, first_rest = divmod(self._minutes_to(day_start), self.step_minutes)
        stop, stop_rest = divmod(self._minutes_to(day_end), self.step_minutes)
        day = f"the day from {_utc(day_start):%Y-%m-%d %H:%M} UTC"
        if first < 0:
            raise RecordError(
                f"{self.source}: {day} begins before the record does, at {self.start:%Y-%m-%d %H:%M} UTC; "
                "choose a later day"
            )
        if first_rest or stop_rest:
            raise RecordError(
                f"{self.source}: {day} begins or ends inside one of the record's {self.step_minutes}-minute "
                "intervals; check the time zone, or use a record with a shorter step"
            )
        measured = (_utc(now) - self.start) // (self.step_minutes * MINUTE)
        forecast, actual = self._per_unit
        return View(
            start=self.start,
            step_minutes=self.step_minutes,
            actual=window(actual, 0, measured),
            forecast=window(forecast, 0, stop),
            day=slice(first, stop),
            limits=self.limits,
        )

    def _minutes_to(self, time: datetime) -> int:
        return (_utc(time) - self.start) // MINUTE

    @cached_property
    def _per_unit(self) -> Floats:
        minimum, maximum = self.limits or (0.0, 1.0)
        return np.clip(np.array([self.forecast_mw, self.actual_mw]) / self.capacity_mw, minimum, maximum)


def _utc(time: datetime) -> datetime:
    if time.tzinfo is None:
        raise ValueError(f"{time} needs a time zone")
    return time.astimezone(UTC)
