"""The errors of the real-time forecast, in the hours after a measurement."""

import itertools
from collections.abc import Callable, Sequence
from math import ceil

import numpy as np

from scenarios.base.arrays import Floats, span
from scenarios.forecasts.error_model import usual_error
from scenarios.records.record import View

HISTORY_DAYS = 180
MIN_PAIRS = 48


def worst_errors(view: View, step_minutes: int, persistence: Floats, edges: Sequence[float], sign: int) -> Floats:
    """By slice, lead and step of the view's day: the mean size of the largest errors in the direction of `sign`.

    `persistence` is the share of an error that is expected to last, for a lead of 1, 2, ... steps.
    `edges` are the probabilities that divide the errors into slices, counted from the worst error.
    """
    first = view.day.start * view.step_minutes
    stop = view.day.stop * view.step_minutes
    since = first - min(HISTORY_DAYS, first // 1440 + 1) * 1440
    forecast = span(view.forecast, view.step_minutes, since, first, step_minutes)
    actual = span(view.actual, view.step_minutes, since, first, step_minutes)
    errors = actual - forecast
    usual_at: Callable[[Floats], Floats] = np.ones_like if view.limits else usual_error

    # A row for each lead, and a column for each past hour.
    starts = np.arange(0, len(errors) - len(persistence), 60 // step_minutes)
    ends = starts + np.arange(1, len(persistence) + 1)[:, None]
    unexpected = errors[ends] - persistence[:, None] * errors[starts]
    relative = sign * unexpected / usual_at(forecast)[ends]
    complete = ~np.isnan(relative).any(axis=0)
    worst_first = np.sort(relative[:, complete], axis=1)[:, ::-1]

    pairs = worst_first.shape[1]
    sizes = np.zeros((len(edges) - 1, len(persistence)))
    if pairs >= MIN_PAIRS:
        for number, (low, high) in enumerate(itertools.pairwise(np.multiply(edges, pairs))):
            sizes[number] = worst_first[:, int(low) : ceil(high)].mean(axis=1)
    day_forecast = span(view.forecast, view.step_minutes, first, stop, step_minutes)
    return np.maximum(sizes, 0)[..., None] * usual_at(day_forecast)
