"""Noise for several series, correlated as their past forecast errors were."""

from collections.abc import Sequence
from math import gcd, lcm

import numpy as np
from scipy.special import ndtri

from scenarios.base.arrays import Floats, matrix_root, span
from scenarios.records.record import MINUTES_PER_DAY, View

HISTORY_MINUTES = 365 * MINUTES_PER_DAY
MIN_PAIRS = 24


def correlated_noise(views: Sequence[View], draws: int, rng: np.random.Generator) -> list[Floats]:
    """For each view, standard normal values that are independent from step to step of its day."""
    step_minutes = gcd(*(view.step_minutes for view in views))
    steps = (views[0].day.stop - views[0].day.start) * views[0].step_minutes // step_minutes
    noise = rng.standard_normal((len(views), draws, steps))
    if len(views) > 1:
        root = matrix_root(error_correlation(views))
        noise = np.tensordot(root / np.linalg.norm(root, axis=1, keepdims=True), noise, axes=1)
    factors = [view.step_minutes // step_minutes for view in views]
    return [each.reshape(draws, -1, k).sum(axis=2) / np.sqrt(k) for each, k in zip(noise, factors, strict=True)]


def error_correlation(views: Sequence[View]) -> Floats:
    """On the normal scale, over the last year's hours in which both of a pair were measured."""
    step_minutes = lcm(60, *(view.step_minutes for view in views))
    normal_scores = np.array([_normal_scores(view, step_minutes) for view in views])
    present = (~np.isnan(normal_scores)).astype(float)
    values = np.nan_to_num(normal_scores)
    squares = values**2 @ present.T
    correlation = values @ values.T / np.maximum(np.sqrt(squares * squares.T), 1e-12)
    correlation[present @ present.T < MIN_PAIRS] = 0
    np.fill_diagonal(correlation, 1)
    return correlation


def _normal_scores(view: View, step_minutes: int) -> Floats:
    known = min(len(view.actual), len(view.forecast))
    day_start = view.day.start * view.step_minutes
    errors = view.actual[:known] - view.forecast[:known]
    errors = span(errors, view.step_minutes, day_start - HISTORY_MINUTES, day_start, step_minutes)
    present = ~np.isnan(errors)
    _, group, sizes = np.unique(errors[present], return_inverse=True, return_counts=True)
    mid_ranks = (np.cumsum(sizes) - sizes / 2) / max(present.sum(), 1)
    errors[present] = ndtri(mid_ranks)[group]
    return errors
