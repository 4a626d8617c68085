"""Correlation in time, and the choice of its range epsilon (Turk et al., section 3.3)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scenarios.base.arrays import Floats
from scenarios.drawing.bins import Marginals
from scenarios.drawing.student import fit_student

RAMP_POINTS = np.linspace(-0.15, 0.15, 1000)
# A narrower density would slip between the points at which it is compared.
MIN_RAMP_SCALE = float(RAMP_POINTS[1] - RAMP_POINTS[0])
COARSE_RANGES_MINUTES = 15.0 * 4.0 ** np.arange(6)
REFINEMENTS = (2.0, 2.0**0.5, 2.0**0.25)
SEARCH_RAMPS = 4000


class _Trial(NamedTuple):
    indicator: float
    epsilon: float


def correlate(noise: Floats, epsilon: float) -> Floats:
    """Give rows of independent standard normal values the covariance exp(-|i - j| / epsilon) of eq. 69.

    That is the covariance of an AR(1) process, so its recursion equals a product with the Cholesky factor.
    """
    memory = np.exp(-1 / epsilon)
    by_step = np.array(noise.T, order="C")
    by_step[1:] *= np.sqrt(1 - memory**2)
    for step in range(1, len(by_step)):
        by_step[step] += memory * by_step[step - 1]
    return by_step.T


def choose_epsilon(actual: Floats, marginals: Marginals, noise: Floats, step_minutes: int) -> float:
    """The epsilon, in steps, whose scenarios ramp most like the past measurements.

    Every candidate is tried on the same first rows of `noise`, so sampling error does not decide between them.
    """
    measured_ramps = known_ramps(actual)
    candidates: list[float] = (COARSE_RANGES_MINUTES / step_minutes).tolist()
    ramps_per_row = noise.shape[1] - 1
    if not len(measured_ramps) or not ramps_per_row:
        return candidates[len(candidates) // 2]
    indicator = ramp_indicator(measured_ramps, marginals, noise[: SEARCH_RAMPS // ramps_per_row + 1])
    best = min(_Trial(indicator(epsilon), epsilon) for epsilon in candidates)
    for factor in REFINEMENTS:
        neighbours = (best.epsilon / factor, best.epsilon * factor)
        best = min(best, *(_Trial(indicator(epsilon), epsilon) for epsilon in neighbours))
    return best.epsilon


def known_ramps(wind: Floats) -> Floats:
    ramps = np.diff(wind)
    return ramps[~np.isnan(ramps)]


def ramp_indicator(measured_ramps: Floats, marginals: Marginals, noise: Floats) -> Callable[[float], float]:
    """For an epsilon, the mean distance between the fitted densities of measured and generated ramps."""
    target = _ramp_density(measured_ramps)

    def indicator(epsilon: float) -> float:
        ramps = np.diff(marginals.wind(correlate(noise, epsilon)))
        return float(np.abs(_ramp_density(ramps.ravel()) - target).mean())

    return indicator


def _ramp_density(ramps: Floats) -> Floats:
    return fit_student(ramps, MIN_RAMP_SCALE).density(RAMP_POINTS)
