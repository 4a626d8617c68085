import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from scenarios.drawing.scenario_set import ScenarioSet
from scenarios.drawing.tails import reduce_keeping_tails


def equally_likely(values):
    return ScenarioSet(values, np.full(len(values), 1 / len(values)), 60)


def test_two_scenarios_are_the_means_of_the_two_halves():
    kept = reduce_keeping_tails(equally_likely([[0.1, 0.8], [0.5, 0.2], [0.3, 0.6], [0.9, 0.0]]), 2)
    assert kept.values == approx(np.array([[0.2, 0.1], [0.7, 0.7]]))
    assert kept.probabilities == approx([0.5, 0.5])


def test_the_calmest_of_ten_is_the_mean_of_the_lowest_percent():
    kept = reduce_keeping_tails(equally_likely(norm.ppf((np.arange(20_000) + 0.5) / 20_000)[:, None]), 10)
    assert kept.probabilities[0] == approx(norm.cdf(-2.32))
    assert kept.values[0, 0] == approx(-norm.pdf(2.32) / norm.cdf(-2.32), rel=1e-3)


def test_inner_scenarios_cross_as_the_draws_do():
    rising = np.linspace(0, 1, 100)
    kept = reduce_keeping_tails(equally_likely(np.column_stack([rising, rising[::-1]])), 10)
    assert kept.values[3:7, 1] == approx(kept.values[3:7, 0][::-1])
    assert kept.values[:3, 1] == approx(kept.values[:3, 0])


@pytest.mark.parametrize("count", [1, 2, 3, 5, 10, 39])
def test_every_step_keeps_its_mean_and_its_range(count):
    rng = np.random.default_rng(count)
    drawn = ScenarioSet(rng.random((40, 6)) ** 2, rng.dirichlet(np.ones(40)), 60)
    kept = reduce_keeping_tails(drawn, count)
    assert len(kept.values) == count
    assert kept.mean() == approx(drawn.mean())
    assert (kept.values >= drawn.values.min(axis=0)).all()
    assert (kept.values <= drawn.values.max(axis=0)).all()
