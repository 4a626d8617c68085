"""The extended forecast: for the days after a record's own forecast ends, learnt from the past."""

import numpy as np

from scenarios.base.arrays import Floats, mean_present, span
from scenarios.records.record import View

HISTORY_DAYS = 365
WEEK_HOURS = 168
SHRINKAGE_DAYS = 5.0
SHRINKAGE_WEEKS = 1.0


def extended_forecast(view: View, hours: int) -> tuple[Floats, Floats]:
    """For each hour after the view's day: the expected value, and the standard deviation of its past errors.

    The naive forecast repeats the last forecast day. Each lead has its own ridge regression, which moves it towards
    five reference values. With no past to learn from, the naive forecast stays.
    """
    end = view.day.stop * view.step_minutes
    days = min(end // 1440, HISTORY_DAYS) + 1
    since = end - 1440 * (days + 7)
    forecast = span(view.forecast, view.step_minutes, since, end, 60)
    actual = span(view.actual, view.step_minutes, since, end, 60)

    # Unlike wind, prices and demands follow the week.
    weekly = _weekly_pattern(actual) if view.limits else np.zeros(WEEK_HOURS)
    past_weekly = weekly[np.arange(-len(forecast), 0) % WEEK_HOURS]
    forecast = forecast - past_weekly
    actual = actual - past_weekly

    # A row for each day that a forecast is made from, and a column for each lead.
    lead = np.arange(hours)
    hour = lead % 24
    by_day = forecast.reshape(-1, 24)
    last_day = by_day[-days:]
    last_week = np.lib.stride_tricks.sliding_window_view(by_day, 7, axis=0)[-days:]
    ends = len(forecast) - 24 * np.arange(days)[::-1, None]
    naive = last_day[:, hour]
    references = [
        last_day[:, -1:],  # the day's last hour
        mean_present(last_day, 1)[:, None],  # the day's mean
        mean_present(last_week, 2)[:, hour],  # this hour's mean over the last week
        mean_present(by_day, 0)[hour],  # this hour's long-run mean
        forecast[ends + lead % WEEK_HOURS - WEEK_HOURS],  # this hour a week before
    ]
    features = np.nan_to_num(np.stack([each - naive for each in references], axis=2)).transpose(1, 0, 2)
    outcomes = np.append(actual, np.full(hours, np.nan))[ends + lead]
    coefficients, deviation = _ridge_by_lead(features, (outcomes - naive).T)
    correction = (features[:, -1:] @ coefficients)[:, 0, 0]
    return np.nan_to_num(naive[-1]) + correction + weekly[lead % WEEK_HOURS], deviation


def _ridge_by_lead(features: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """Each lead's coefficients and residual standard deviation. The axes are lead, day and feature."""
    known = ~np.isnan(errors)
    inputs = features * known[..., None]
    errors = np.nan_to_num(errors)
    count = np.maximum(known.sum(axis=1), 1)
    width = features.shape[2]
    moments = inputs.transpose(0, 2, 1) @ inputs
    penalty = SHRINKAGE_DAYS * np.trace(moments, axis1=1, axis2=2) / width / count + 1e-12
    penalised = moments + penalty[:, None, None] * np.eye(width)
    coefficients: Floats = np.linalg.solve(penalised, inputs.transpose(0, 2, 1) @ errors[..., None])
    residuals = errors - (inputs @ coefficients)[..., 0]
    return coefficients, np.sqrt((residuals**2).sum(axis=1) / count)


def _weekly_pattern(hourly: Floats) -> Floats:
    """For the week after its end: how far each hour usually lies from that hour's mean over the week."""
    weeks = hourly[len(hourly) % WEEK_HOURS :].reshape(-1, 7, 24)
    apart = weeks - weeks.mean(axis=1, keepdims=True)
    return (np.nansum(apart, axis=0) / ((~np.isnan(apart)).sum(axis=0) + SHRINKAGE_WEEKS)).ravel()
