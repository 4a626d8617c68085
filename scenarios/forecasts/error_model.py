"""Each step's distribution: forecast + bias + spread x a standardised error."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from scenarios.base.arrays import Floats
from scenarios.forecasts.history import History, Running
from scenarios.records.record import View

LEVELS = np.array([0, 0.05, 0.15, 0.3, 0.5, 0.7, 1])
RANKS = np.linspace(0, 1, len(LEVELS))
BIAS_HALF_LIFE_DAYS, SPREAD_HALF_LIFE_DAYS = 60, 120
BIAS_SHRINKAGE_DAYS, SPREAD_SHRINKAGE_DAYS, LEVEL_SHRINKAGE_DAYS = 20, 10, 0.05
ERROR_MEMORY_HOURS = 8
OVERFIT_DAYS = 3  # errors on the days that were fitted are smaller than those to come
TINY = 1e-9


@dataclass(frozen=True)
class ErrorModel:
    quantiles: Floats
    """Equally likely values, rising down each step's column."""
    scores: Floats
    """Past standardised errors on the normal scale, a row per day, NaN where missing."""


def fit_errors(view: View, count: int) -> ErrorModel:
    past = History(view)
    forecast = np.nan_to_num(past.forecast, nan=float(np.nanmean(past.forecast)))
    usual = usual_error(forecast)
    levels = [np.interp(forecast, LEVELS, row) for row in np.eye(len(LEVELS))]
    angle = 2 * np.pi * np.arange(past.steps) / past.per_day
    daily = [wave(turns * angle) for turns in (1, 2) for wave in (np.sin, np.cos)]

    bias = _bias(past, forecast, usual, levels, daily)
    spread = usual * _relative_spread(past, np.abs(past.error - bias) / usual, forecast, usual, levels, daily[:2])
    return _model(past, forecast, bias, spread, count)


def fit_plain_errors(view: View, count: int) -> ErrorModel:
    """For a series with no capacity. A level is a rank among past forecasts, and any bias is left to the shape."""
    past = History(view)
    if (telling := past.measured & ((past.forecast != 0) | (past.error != 0))).any():
        past.measured = telling  # the sun's nights say nothing of its days
    forecast = np.nan_to_num(past.forecast, nan=float(np.nanmean(past.forecast)))
    ranks = np.searchsorted(np.sort(forecast[past.measured]), forecast) / past.measured.sum()
    levels = [np.interp(ranks, RANKS, row) for row in np.eye(len(RANKS))]
    angle = 2 * np.pi * np.arange(past.steps) / past.per_day
    daily = [wave(turns * angle) for turns in (1, 2) for wave in (np.sin, np.cos)]
    spread = _relative_spread(past, np.abs(past.error), forecast, np.ones(forecast.shape), levels, daily)
    return _model(past, forecast, np.zeros(forecast.shape), spread, count)


def _model(past: History, forecast: Floats, bias: Floats, spread: Floats, count: int) -> ErrorModel:
    standardised = ((past.error - bias) / spread)[past.measured]
    order = np.argsort(standardised)
    shapes = _shapes(standardised[order], forecast[past.measured][order], forecast[-1], count)
    widening = 1 + OVERFIT_DAYS / (len(past.days_ago) - 1)

    normal = np.empty(len(order))
    normal[order] = ndtri((np.arange(len(order)) + 0.5) / len(order))
    scores = np.full(forecast.shape, np.nan)
    scores[past.measured] = normal
    return ErrorModel(forecast[-1] + bias[-1] + widening * spread[-1] * shapes, scores)


def _bias(past: History, forecast: Floats, usual: Floats, levels: list[Floats], daily: list[Floats]) -> Floats:
    """From the level, the hour, the forecast's own ramps (which come early or late) and the latest errors."""
    forecasts, errors = Running(past.forecasts), Running(past.errors)
    spans = [span for hours in (1, 3, 8) for span in ((hours, 0), (0, hours))]
    fading = np.exp(-np.arange(past.steps) / past.per_hour / ERROR_MEMORY_HOURS)
    fit = _Ridge(
        past,
        [
            *levels,
            *(wave * usual for wave in daily),
            *(wave * usual * (forecast - 0.3) for wave in daily[:2]),
            *(past.around(forecasts, *span) - forecast for span in spans),
            past.before_gate(errors, 1) * fading,
            *(past.before_gate(errors, hours) * usual for hours in (24, 7 * 24)),
        ],
        BIAS_HALF_LIFE_DAYS,
        BIAS_SHRINKAGE_DAYS,
    )
    miss = np.nan_to_num(np.abs(past.error - fit(past.error, usual**-2)) / usual) + TINY
    # A second pass with Huber's weights, so that a few storms do not move the centre.
    return fit(past.error, usual**-2 * np.minimum(1, 2 * np.median(miss[past.measured]) / miss))


def _relative_spread(
    past: History, size: Floats, forecast: Floats, usual: Floats, levels: list[Floats], daily: list[Floats]
) -> Floats:
    """From the level, the hour, how restless the forecast is, and the size of the latest errors."""
    typical = max(float(size[past.measured].mean()), TINY)
    size = size / typical
    sizes = np.full(len(past.forecasts), np.nan)
    sizes[past.places[past.measured]] = size[past.measured] - 1
    restlessness = Running(np.abs(np.diff(past.forecasts, prepend=np.nan)) * past.per_hour)
    signs = [
        *(np.sqrt(np.abs(past.around(restlessness, hours, hours))) / usual for hours in (2, 8)),
        past.around(Running(past.forecasts), 12, 12) - forecast,
    ]
    signs = [sign - sign[past.measured].mean() for sign in signs]
    recent = [past.before_gate(Running(sizes), hours) for hours in (24, 10 * 24)]
    fit = _Ridge(past, [*levels, *daily, *signs, *recent], SPREAD_HALF_LIFE_DAYS, SPREAD_SHRINKAGE_DAYS)
    logarithm, even = np.zeros(size.shape), np.ones(size.shape)
    for _ in range(2):  # scoring steps of a gamma regression with a log link
        logarithm = np.clip(fit(logarithm + size / np.exp(logarithm) - 1, even), -2, 2)
    return typical * np.exp(logarithm)


def _shapes(rising: Floats, forecasts: Floats, day_forecast: Floats, count: int) -> Floats:
    """Quantiles of the standardised error, blended from those at low, middling and high forecasts, as skew differs."""
    knots = np.quantile(forecasts, [0.1, 0.5, 0.9]) + TINY * np.arange(3)
    shapes = np.zeros((count, len(day_forecast)))
    for row in np.eye(3):
        weights = np.interp(forecasts, knots, row) + 0.1
        shares = (np.cumsum(weights) - weights / 2) / weights.sum()
        quantiles = np.interp((np.arange(count) + 0.5) / count, shares, rising)
        shapes += quantiles[:, None] * np.interp(day_forecast, knots, row)
    return shapes


class _Ridge:
    """Regression that forgets old days, and shrinks each effect as if it had been absent for some days."""

    def __init__(self, past: History, features: list[Floats], half_life_days: float, shrinkage_days: float) -> None:
        self._shape = past.forecast.shape
        self._features = np.array([np.broadcast_to(each, self._shape).ravel() for each in features])
        day, step = np.indices(self._shape)
        # Steps within an hour say much the same, so one of them is used, a different one each day.
        hourly = past.measured & ((day + step) % past.per_hour == 0)
        self._used = np.flatnonzero(hourly if hourly.any() else past.measured)
        self._inputs = self._features[:, self._used]
        self._memory = 0.5 ** ((len(day) - 1 - day.ravel()[self._used]) / half_life_days)
        self._shrinkage_hours = 24 * shrinkage_days

    def __call__(self, target: Floats, weights: Floats) -> Floats:
        weights = self._memory * weights.ravel()[self._used]
        weighted = self._inputs * weights
        moments = weighted @ self._inputs.T
        penalty = moments.diagonal() / self._memory.sum() * self._shrinkage_hours
        penalty[: len(LEVELS)] = weights.mean() * 24 * LEVEL_SHRINKAGE_DAYS
        effects = np.linalg.solve(moments + np.diag(penalty + TINY), weighted @ target.ravel()[self._used])
        return (effects @ self._features).reshape(self._shape)


def usual_error(forecast: Floats) -> Floats:
    """Errors are largest on the steep part of the power curve."""
    return np.sqrt(forecast * (1 - 0.9 * forecast)) + 0.1
