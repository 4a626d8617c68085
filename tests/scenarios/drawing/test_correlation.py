import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from scipy.special import ndtr

from scenarios.drawing.bins import fit_marginals
from scenarios.drawing.correlation import choose_epsilon, correlate


@pytest.mark.parametrize("epsilon", [0.5, 31, 111])
def test_the_recursion_equals_the_cholesky_factor(epsilon):
    steps = np.arange(96)
    covariance = np.exp(-abs(steps[:, None] - steps) / epsilon)
    noise = np.random.default_rng(0).standard_normal((5, 96))
    assert_allclose(correlate(noise, epsilon), noise @ np.linalg.cholesky(covariance).T, atol=1e-10)


@pytest.mark.parametrize("epsilon", [10, 31, 111])
def test_the_indicator_finds_the_epsilon_behind_the_measurements(epsilon):
    rng = np.random.default_rng(0)
    memory = np.exp(-1 / epsilon)
    actual = 0.3 * ndtr(lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.standard_normal(50_000)))
    marginals = fit_marginals(np.full(len(actual), 0.15), actual, np.full(96, 0.15), 50, 100)
    assert choose_epsilon(actual, marginals, rng.standard_normal((500, 96)), 15) == pytest.approx(epsilon, rel=0.25)
