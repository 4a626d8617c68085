import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from scenarios.drawing.student import fit_student


@pytest.mark.parametrize("freedom", [0.8, 1.5, 3, 8])
def test_fit_and_density_equal_scipy(freedom):
    sample = 0.002 + 0.01 * np.random.default_rng(1).standard_t(freedom, 3000)
    fit = fit_student(sample, 1e-6)
    found = (fit.freedom, fit.location, fit.scale)
    assert found == pytest.approx(stats.t.fit(sample, freedom, loc=0.002, scale=0.01), rel=0.01)
    assert_allclose(fit.density(sample), stats.t.pdf(sample, *found))


def test_a_normal_sample_gives_a_nearly_normal_fit():
    fit = fit_student(np.random.default_rng(1).normal(0, 0.02, 20_000), 1e-6)
    assert fit.freedom > 30
    assert fit.scale == pytest.approx(0.02, rel=0.03)


def test_equal_values_stop_at_the_minimum_scale():
    fit = fit_student(np.zeros(100), 1e-3)
    assert (fit.location, fit.scale) == (0, 1e-3)
