"""Joins the steps' distributions into trajectories, with the correlation in time that past errors had."""

import numpy as np
from scipy.linalg import toeplitz

from scenarios.base.arrays import Floats, matrix_root
from scenarios.forecasts.error_model import ErrorModel


def draw_trajectories(model: ErrorModel, noise: Floats) -> Floats:
    """Each step takes each of its quantiles once, so sampling error changes their order but never the tails."""
    normal = noise @ matrix_root(toeplitz(_autocorrelation(model.normal_scores)))
    trajectories = np.empty(noise.shape)
    np.put_along_axis(trajectories, normal.argsort(axis=0), model.quantiles, axis=0)
    return trajectories


def _autocorrelation(normal_scores: Floats) -> Floats:
    """From squared differences, which give the size of short ramps more exactly than products do."""
    present = (~np.isnan(normal_scores)).astype(float)
    values = np.nan_to_num(normal_scores)
    squares = (values**2).T @ present
    steps = np.arange(normal_scores.shape[1])
    lags = np.abs(steps[:, None] - steps).ravel()
    differences = np.bincount(lags, (squares + squares.T - 2 * values.T @ values).ravel())
    pairs = np.bincount(lags, (present.T @ present).ravel())
    return np.where(pairs > 0, 1 - differences / np.maximum(2 * pairs, 1), 0.0)
