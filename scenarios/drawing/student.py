"""The t location-scale distribution, with a maximum-likelihood fit quick enough to run many times a day."""

from dataclasses import dataclass
from math import exp, lgamma, log, pi

import numpy as np
from scipy.special import digamma, zeta

from scenarios.base.arrays import Floats

MIN_FREEDOM = 0.5
MAX_FREEDOM = 200.0
MAX_ITERATIONS = 40
TOLERANCE = 1e-3


@dataclass(frozen=True)
class StudentT:
    """A t distribution with `freedom` degrees of freedom, shifted and scaled."""

    freedom: float
    location: float
    scale: float

    def density(self, points: Floats) -> Floats:
        nu = self.freedom
        peak = exp(lgamma((nu + 1) / 2) - lgamma(nu / 2) - log(nu * pi) / 2) / self.scale
        return peak * (1 + ((points - self.location) / self.scale) ** 2 / nu) ** (-(nu + 1) / 2)


def fit_student(sample: Floats, min_scale: float) -> StudentT:
    """Fit by Fisher scoring. Without `min_scale`, a sample with many equal values has no best fit."""
    nu = 3.0
    location = float(sample.mean())
    scale = max(0.9 * float(np.abs(sample - location).mean()), min_scale)
    for _ in range(MAX_ITERATIONS):
        z = (sample - location) / scale
        squared = z * z
        weight = (nu + 1) / (nu + squared)
        shift = float((weight * z).sum() / weight.sum())

        # Scores and expected information in log(scale) and log(freedom); the location is orthogonal to both.
        score_scale = float((weight * squared).mean()) - 1
        spread = float(np.log1p(squared / nu).mean())
        score_nu = (nu * (digamma((nu + 1) / 2) - digamma(nu / 2) - spread) + score_scale) / 2
        info_scale = 2 * nu / (nu + 3)
        info_both = -info_scale / (nu + 1)
        info_nu = nu**2 * (zeta(2, nu / 2) - zeta(2, (nu + 1) / 2)) / 4 - nu * (nu + 5) / (2 * (nu + 1) * (nu + 3))

        if scale <= min_scale and score_scale < 0:
            step_nu = score_nu / info_nu
        else:
            step_nu = (info_scale * score_nu - info_both * score_scale) / (info_scale * info_nu - info_both**2)
        new_nu = min(max(nu * _growth(step_nu), MIN_FREEDOM), MAX_FREEDOM)
        new_scale = max(scale * _growth((score_scale - info_both * log(new_nu / nu)) / info_scale), min_scale)

        change = max(abs(shift), abs(new_scale / scale - 1), abs(1 / new_nu - 1 / nu))
        nu = new_nu
        location += shift * scale
        scale = new_scale
        if change < TOLERANCE:
            break
    return StudentT(nu, location, scale)


def _growth(log_step: float) -> float:
    """The factor for a step on the log scale, limited so that a poor start cannot overshoot."""
    return exp(min(max(log_step, -0.7), 0.7))
