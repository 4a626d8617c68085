"""A forecast for the days that a record's own forecast does not reach yet, learnt from the past."""

import numpy as np

from scenarios.base.arrays import Floats, mean_present, span
from scenarios.records.record import View

HISTORY_DAYS, WEEK_HOURS = 365, 168
SHRINKAGE_DAYS, SHRINKAGE_WEEKS = 5.0, 1.0


def forecast_later(view: View, hours: int) -> tuple[Floats, Floats]:
    """For each hour after the view's day: the expected value, and the standard deviation of its past errors.

    Each lead has its own ridge regression, which moves that hour of the last forecast day towards the day's end, its
    mean, the last week's and the long-run mean of that hour, and the same hour a week before. With no past, it stays.
    """
    end = view.day.stop * view.step_minutes
    days = min(end // 1440, HISTORY_DAYS) + 1
    forecast, actual = (
        span(each, view.step_minutes, end - 1440 * (days + 7), end, 60) for each in (view.forecast, view.actual)
    )
    # Unlike wind, prices and demands follow the week.
    weekly = _weekly_pattern(actual) if view.limits else np.zeros(WEEK_HOURS)
    forecast, actual = (each - weekly[np.arange(-len(each), 0) % WEEK_HOURS] for each in (forecast, actual))
    by_day, lead = forecast.reshape(-1, 24), np.arange(hours)
    weeks = np.lib.stride_tricks.sliding_window_view(by_day, 7, axis=0)[-days:]
    last, hour = by_day[-days:], lead % 24
    ends = len(forecast) - 24 * np.arange(days)[::-1, None]
    base = last[:, hour]
    towards = [
        last[:, -1:],
        mean_present(last, 1)[:, None],
        mean_present(weeks, 2)[:, hour],
        mean_present(by_day, 0)[hour],
        forecast[ends + lead % WEEK_HOURS - WEEK_HOURS],
    ]
    features = np.nan_to_num(np.stack([each - base for each in towards], axis=2)).transpose(1, 0, 2)
    misses = (np.append(actual, np.full(hours, np.nan))[ends + lead] - base).T
    known = ~np.isnan(misses)
    past, misses, count = features * known[..., None], np.nan_to_num(misses), np.maximum(known.sum(axis=1), 1)
    moments = past.transpose(0, 2, 1) @ past
    penalty = SHRINKAGE_DAYS * np.trace(moments, axis1=1, axis2=2) / len(towards) / count + 1e-12
    effects = np.linalg.solve(
        moments + penalty[:, None, None] * np.eye(len(towards)), past.transpose(0, 2, 1) @ misses[..., None]
    )
    spread = np.sqrt(((misses - (past @ effects)[..., 0]) ** 2).sum(axis=1) / count)
    return np.nan_to_num(base[-1]) + (features[:, -1:] @ effects)[:, 0, 0] + weekly[lead % WEEK_HOURS], spread


def _weekly_pattern(hourly: Floats) -> Floats:
    """For the week after its end: how far each hour usually lies from that hour's mean over the week."""
    weeks = hourly[len(hourly) % WEEK_HOURS :].reshape(-1, 7, 24)
    apart = weeks - weeks.mean(axis=1, keepdims=True)
    return (np.nansum(apart, axis=0) / ((~np.isnan(apart)).sum(axis=0) + SHRINKAGE_WEEKS)).ravel()
