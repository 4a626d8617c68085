from datetime import UTC, datetime

import numpy as np
import pytest

from scenarios.reading import Reading
from scenarios.records.quality import accuracy, find_faults, level_warnings


def reading(forecast, actual):
    return Reading(datetime(2019, 1, 1, tzinfo=UTC), 60, np.array(forecast, float), np.array(actual, float))


def test_flat_means_six_hours_and_a_gap_is_not_flat():
    values = np.array([1.0] * 11 + [2.0] * 12 + [np.nan] * 20 + [2.0])
    faults = find_faults(values, 30, None)
    assert (faults.flat, faults.gaps, faults.above_capacity) == (((11, 23),), ((23, 43),), None)


def test_a_spike_leaves_and_returns_but_a_ramp_does_not():
    values = np.array([10, 10, 9000, 10, 100, 100, 0, 100, 100, 60, 100, 10, -1, -2], float)
    faults = find_faults(values, 60, None)
    assert faults.spikes == ((2, 3), (3, 4), (6, 7))
    assert faults.negative == ((12, 14),)


def test_each_value_meets_the_capacity_of_its_own_time():
    assert find_faults(np.array([5.0, 6, 6]), 60, np.array([5.0, 5, 7])).above_capacity == ((1, 2),)


def test_errors_count_only_pairs():
    scores = accuracy(reading([17, 9, np.nan, 500], [10, 10, 900, np.nan]))
    assert (scores.bias_mw, scores.mean_absolute_error_mw, scores.root_mean_square_error_mw) == (3, 4, 5)


@pytest.mark.parametrize(("forecast", "actual", "warnings"), [(125, 100, 0), (126, 100, 1), (25, 100, 1), (0, 0, 0)])
def test_the_level_warning(forecast, actual, warnings):
    assert len(level_warnings(reading([forecast], [actual]))) == warnings
