"""Joins the steps' distributions into courses, with the correlation in time that past errors had."""

import numpy as np
from scipy.linalg import toeplitz

from scenarios.base.arrays import Floats, matrix_root
from scenarios.forecasts.error_model import ErrorModel


def draw_courses(model: ErrorModel, noise: Floats) -> Floats:
    """Each step takes each of its quantiles once, so chance orders the values but cannot thin a tail."""
    normal = noise @ matrix_root(toeplitz(_autocorrelation(model.scores)))
    courses = np.empty(noise.shape)
    np.put_along_axis(courses, normal.argsort(axis=0), model.quantiles, axis=0)
    return courses


def _autocorrelation(scores: Floats) -> Floats:
    """From squared differences, which give the size of short ramps more exactly than products do."""
    present, values = (~np.isnan(scores)).astype(float), np.nan_to_num(scores)
    squares = (values**2).T @ present
    steps = np.arange(scores.shape[1])
    lags = np.abs(steps[:, None] - steps).ravel()
    differences = np.bincount(lags, (squares + squares.T - 2 * values.T @ values).ravel())
    pairs = np.bincount(lags, (present.T @ present).ravel())
    return np.where(pairs > 0, 1 - differences / np.maximum(2 * pairs, 1), 0.0)
