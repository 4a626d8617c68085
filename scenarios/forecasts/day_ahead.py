"""A day-ahead forecast for a series that has measurements only.

It follows LEAR (Lago et al. 2021): an asinh transform, a regression on lagged days for each hour, and the mean over
several lengths of memory. Ridge regression that also uses nearby hours replaces the lasso: it needs fewer days.
"""

import datetime as dt
from collections.abc import Callable, Sequence
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from scenarios.base.arrays import Floats, mean_present

RECENT_DAYS = 28
SHAPE_DAYS = 14
HALF_LIVES_DAYS = np.array([20.0, 60.0, 240.0])
SHRINKAGE_DAYS = 1.0
LINEAR_DEVIATIONS = 2.0  # the transform is nearly linear within this many mean deviations

_HOURS_APART = np.abs(np.arange(24)[:, None] - np.arange(24))
HOUR_WEIGHTS = 0.5**_HOURS_APART + 0.02
"""The weight of each hour's past in each hour's regression."""


def learn_forecast(
    actual: Floats,
    start: dt.datetime,
    step_minutes: int,
    zone: ZoneInfo,
    known_until: Callable[[dt.date], dt.datetime],
    predictors: Sequence[Floats] = (),
) -> Floats:
    """Each local day from the steps that had ended by its `known_until`, and the predictors up to the day's end.

    Steps divide an hour. A day gets NaN if its last four weeks have no measurement, or a predictor has no value on it.
    """
    days = _Days(start, step_minutes, len(actual), zone)
    per_hour = 60 // step_minutes
    hourly = days.hourly(actual)
    hourly_predictors = [days.hourly(each) for each in predictors]
    within_hour = days.by_step(actual) - np.repeat(hourly, per_hour, axis=1)
    forecast = np.full(within_hour.shape, np.nan)
    regressions = _Regressions()
    # A day joins the regressions only once all of it has been measured.
    waiting: dict[int, tuple[Floats, Floats, _Scale]] = {}
    for day in range(RECENT_DAYS, len(hourly)):
        date = days.first + dt.timedelta(days=day)
        known_steps = (known_until(date) - start) // dt.timedelta(minutes=step_minutes)
        known = days.ends <= known_steps
        for past_day in [each for each in waiting if known[each].all()]:
            features, naive, scale = waiting.pop(past_day)
            regressions.add(features, scale.transform(hourly[past_day]) - naive)

        recent = slice(day - RECENT_DAYS, day)
        past = np.where(known[recent], hourly[recent], np.nan)
        if np.isnan(past).all() or any(np.isnan(each[day]).all() for each in hourly_predictors):
            continue
        scale = _Scale(past)
        recent_predictors = [each[recent.start : day + 1] for each in hourly_predictors]
        naive, features = _features(scale.transform(past), date, recent_predictors)
        if scale.varies:
            waiting[day] = features, naive, scale

        by_hour = scale.restore(naive + regressions.predict(features))
        forecast[day] = np.repeat(_limited(by_hour, past), per_hour)
        shapes = np.where(np.repeat(known[recent], per_hour, axis=1), within_hour[recent], np.nan)
        forecast[day] += np.nan_to_num(mean_present(shapes[-SHAPE_DAYS:], 0))
    return forecast[days.day, days.slot]


class _Days:
    """Lays steps out by local day and wall clock, after `RECENT_DAYS` empty days. A repeated hour is averaged."""

    def __init__(self, start: dt.datetime, step_minutes: int, steps: int, zone: ZoneInfo) -> None:
        local = pd.date_range(start, periods=steps, freq=f"{step_minutes}min").tz_convert(zone).tz_localize(None)
        self.first: dt.date = local[0].date() - dt.timedelta(days=RECENT_DAYS)
        minutes = np.asarray((local - pd.Timestamp(self.first)) // pd.Timedelta(minutes=1))
        self.day = minutes // 1440
        self._hour = minutes % 1440 // 60
        self.slot = minutes % 1440 // step_minutes
        self._slots = 1440 // step_minutes
        self.ends = np.zeros((self.day.max() + 1, 24), dtype=int)
        """The number of steps by the end of each hour."""
        np.maximum.at(self.ends, (self.day, self._hour), np.arange(steps) + 1)

    def hourly(self, values: Floats) -> Floats:
        return self._means(values, self.day * 24 + self._hour, 24)

    def by_step(self, values: Floats) -> Floats:
        return self._means(values, self.day * self._slots + self.slot, self._slots)

    def _means(self, values: Floats, cells: np.ndarray, width: int) -> Floats:
        size = len(self.ends) * width
        sums = np.bincount(cells, np.nan_to_num(values), size)
        counts = np.bincount(cells, ~np.isnan(values), size)
        return (sums / np.where(counts, counts, np.nan)).reshape(-1, width)


class _Scale:
    """The asinh transform, centred and scaled on a day's last weeks. It damps spikes and makes seasons comparable."""

    def __init__(self, past: Floats) -> None:
        present = past[~np.isnan(past)]
        self._centre = float(np.median(present))
        self.varies = bool(np.ptp(present))
        self._width = LINEAR_DEVIATIONS * float(np.abs(present - self._centre).mean()) or 1.0

    def transform(self, values: Floats) -> Floats:
        return np.arcsinh((values - self._centre) / self._width)

    def restore(self, transformed: Floats) -> Floats:
        return self._centre + self._width * np.sinh(transformed)


def _features(past: Floats, date: dt.date, predictors: Sequence[Floats]) -> tuple[Floats, Floats]:
    """A naive forecast, and for each hour the features that correct it."""
    days = _filled(past)
    day, hour = divmod(int(np.flatnonzero(~np.isnan(past))[-1]), 24)
    week = days[-7:].mean(axis=0)
    latest = days[day, hour]
    columns = [
        *(days[-lag] for lag in (1, 2, 3, 7)),
        week,
        days.mean(axis=0),
        days[::7].mean(axis=0),
        latest,
        latest - days[day - 1, hour] if day else 0.0,
        *(each(days[-1]) for each in (np.mean, np.min, np.max)),
        days[-1, 10:16].mean(),
        days[-1, 17:21].mean(),
        days[-2].mean(),
        week.mean(),
        *(float(date.weekday() == each) for each in (0, 4, 5, 6)),
        1.0,
    ]
    for predictor in predictors:
        seen = _filled(_Scale(predictor).transform(predictor))
        columns += [*seen[-3:], seen[-8:-1].mean(axis=0), seen[-1].mean(), seen[-2].mean(), seen[-2, hour]]
    features = np.empty((24, len(columns)))
    for index, column in enumerate(columns):
        features[:, index] = column
    return (days[-1] + week) / 2, features


def _filled(days: Floats) -> Floats:
    """A missing hour takes that of the day before, else that hour's mean, else the centre."""
    rows = np.maximum.accumulate(np.where(np.isnan(days), 0, np.arange(len(days))[:, None]))
    held = days[rows, np.arange(24)]
    return np.where(np.isnan(held), np.nan_to_num(mean_present(days, 0)), held)


def _limited(forecast: Floats, past: Floats) -> Floats:
    """Not far beyond the last weeks' range. An hour that was zero all week, as the sun is at night, stays zero."""
    low = np.nanmin(past)
    high = np.nanmax(past)
    forecast = np.clip(forecast, low - (high - low) / 2, high + (high - low) / 2)
    return np.where(mean_present(np.abs(past[-7:]), 0) == 0, 0.0, forecast)


class _Regressions:
    """One for each hour and half-life. They keep running sums, so a day costs the same however long the past."""

    def __init__(self) -> None:
        self._sums: Floats | None = None

    def add(self, features: Floats, target: Floats) -> None:
        rows = np.where(np.isnan(target)[:, None], 0.0, np.column_stack([features, target]))
        products = np.tensordot(HOUR_WEIGHTS, rows[:, :-1, None] * rows[:, None, :], axes=1)
        decay = 0.5 ** (1 / HALF_LIVES_DAYS)[:, None, None, None]
        self._sums = products + decay * (0.0 if self._sums is None else self._sums)

    def predict(self, features: Floats) -> Floats:
        if self._sums is None:
            return np.zeros(24)
        penalty = SHRINKAGE_DAYS * HOUR_WEIGHTS.sum(axis=1)[:, None, None] * np.eye(features.shape[1])
        coefficients = np.linalg.solve(self._sums[..., :-1] + penalty, self._sums[..., -1:])[..., 0]
        return (coefficients * features).sum(axis=2).mean(axis=0)
