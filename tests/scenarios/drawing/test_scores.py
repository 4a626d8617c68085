import numpy as np
import pytest
import scoringrules
from pytest import approx

from scenarios.drawing.scenario_set import ScenarioSet
from scenarios.drawing.scores import Scorecard, crps, energy_score, inside_band, rank_counts, variogram_score

PAIR = ScenarioSet([[0, 0], [0.3, 0.4]], [0.25, 0.75], 60)


def even(values):
    return ScenarioSet(values, np.full(len(values), 1 / len(values)), 60)


def card_of(*days):
    card = Scorecard()
    for scenarios, actual in days:
        card.add(scenarios, np.array(actual))
    return card.figures()


@pytest.mark.parametrize("seed", range(8))
def test_weights_score_as_repeated_members_do_in_scoringrules(seed):
    """Its `nrg` estimator divides by M squared. `fair` would score the distribution behind the set instead."""
    rng = np.random.default_rng(seed)
    count, steps = rng.integers(1, 150), rng.integers(2, 12)
    values, actual = rng.random((count, steps)).round(1), rng.random(steps).round(1)  # rounded, to have ties
    repeats = rng.integers(1, 4, count)
    scenarios, members = ScenarioSet(values, repeats / repeats.sum(), 60), np.repeat(values, repeats, axis=0)
    same = {"estimator": "nrg", "backend": "numpy"}
    assert crps(scenarios, actual) == approx(scoringrules.crps_ensemble(actual, members.T, **same))
    assert energy_score(scenarios, actual) == approx(scoringrules.es_ensemble(actual, members, **same))
    assert variogram_score(scenarios, actual) == approx(scoringrules.vs_ensemble(actual, members, p=0.5, **same))


def test_scores_worked_by_hand():
    # The two scenarios are 0.3, 0.4 and in all 0.5 apart, and half the chance of drawing both is 0.1875.
    assert crps(PAIR, np.array([0.1, 0.5])) == approx([0.175 - 0.1875 * 0.3, 0.2 - 0.1875 * 0.4])
    assert energy_score(PAIR, np.zeros(2)) == approx(0.75 * 0.5 - 0.1875 * 0.5)
    assert variogram_score(PAIR, np.zeros(2)) == approx(2 * 0.75**2 * 0.1)


def test_the_band_runs_from_the_25th_to_the_475th_of_500():
    scenarios = even(np.tile(np.arange(1, 501)[:, None], 4))
    assert list(inside_band(scenarios, np.array([24.9, 25, 475, 475.1]))) == [0, 1, 1, 0]


def test_an_unlikely_scenario_does_not_widen_the_band():
    scenarios = ScenarioSet([[0, 0], [0.5, 0.5], [1, 1]], [0.01, 0.89, 0.1], 60)
    assert list(inside_band(scenarios, np.array([0.2, 0.8]))) == [0, 1]


@pytest.mark.parametrize(
    ("actual", "counts"),
    [(0.1, [1] + [0] * 9), (0.3, [0] + [0.2] * 5 + [0] * 4), (0.9, [0] * 6 + [0.25] * 4), (0.2, [1 / 6] * 6 + [0] * 4)],
)
def test_ranks_worked_by_hand(actual, counts):
    # The scenarios stand at 0.1 and 0.6 of the distribution.
    assert rank_counts(ScenarioSet([[0.4], [0.2]], [0.8, 0.2], 60), np.array([actual])) == approx(counts)


def test_a_true_distribution_has_flat_ranks_and_a_full_band():
    rng = np.random.default_rng(0)
    figures = card_of(*((even(rng.random((200, 24))), rng.random(24)) for _ in range(150)))
    assert [figures[f"rank_{number}"] for number in range(1, 11)] == approx([0.1] * 10, abs=0.02)
    assert figures["inside_90_band"] == approx(0.9, abs=0.02)
    assert figures["crps"] == approx(1 / 6, rel=0.03)


def test_ramps_are_weighted():
    scenarios = ScenarioSet([[0.5, 0.6], [0.5, 0.1]], [0.8, 0.2], 60)
    figures = card_of((scenarios, [0.4, 0.7]), (scenarios, [0.5, 0.4]))
    assert [figures[f"ramp_{key}"] for key in ("deviation", "p50", "p90")] == approx([0.2, 0.1, 0.4])
    assert [figures[f"measured_ramp_{key}"] for key in ("deviation", "p50", "p99")] == approx([0.2, 0.1, 0.3])
    assert figures["below_all"] == 0.25


def test_missing_measurements_are_left_out():
    scenarios = even([[0.1, 0.9, 0.5]])
    figures = card_of((scenarios, [0.4, np.nan, 0.1]), (scenarios, [np.nan] * 3))
    assert (figures["days"], figures["crps"], figures["energy_score"]) == approx((1, 0.35, 0.5))
    assert np.isnan(figures["ramp_deviation"])
    assert np.isnan(card_of()["crps"])
