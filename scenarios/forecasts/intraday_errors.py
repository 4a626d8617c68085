"""How far a series has strayed, in the hours after a measurement, from where real time expected it to go."""

import itertools
from collections.abc import Callable, Sequence
from math import ceil

import numpy as np

from scenarios.base.arrays import Floats, span
from scenarios.forecasts.error_model import usual_error
from scenarios.records.record import View

HISTORY_DAYS = 180
LEAST_PAIRS = 48


def surprises(view: View, step_minutes: int, fading: Floats, edges: Sequence[float], sign: int) -> Floats:
    """By slice, lead and step of the view's day: the mean size of the worst strays in the direction of `sign`.

    `fading` is the share of an error that is expected to last, for a lead of 1, 2, ... steps.
    """
    first, stop = view.day.start * view.step_minutes, view.day.stop * view.step_minutes
    since = first - min(HISTORY_DAYS, first // 1440 + 1) * 1440
    forecast, actual = (
        span(each, view.step_minutes, since, first, step_minutes) for each in (view.forecast, view.actual)
    )
    usual_at: Callable[[Floats], Floats] = np.ones_like if view.limits else usual_error
    errors, usual = actual - forecast, usual_at(forecast)
    starts = np.arange(0, len(errors) - len(fading), 60 // step_minutes)
    ends = starts + np.arange(1, len(fading) + 1)[:, None]
    strays = sign * (errors[ends] - fading[:, None] * errors[starts]) / usual[ends]
    strays = np.sort(strays[:, ~np.isnan(strays).any(axis=0)], axis=1)[:, ::-1]
    sizes = np.zeros((len(edges) - 1, len(fading)))
    if strays.shape[1] >= LEAST_PAIRS:
        for number, (low, high) in enumerate(itertools.pairwise(np.multiply(edges, strays.shape[1]))):
            sizes[number] = strays[:, int(low) : ceil(high)].mean(axis=1)
    return np.maximum(sizes, 0)[..., None] * usual_at(span(view.forecast, view.step_minutes, first, stop, step_minutes))
