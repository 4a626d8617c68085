import numpy as np
import pytest

from simulator.replay.fan import PERCENTILES
from simulator.report.calibration import count_below

LEVELS = np.array(PERCENTILES, float)


def test_each_step_counts_from_the_first_percentile_above_it():
    below = count_below(np.tile(LEVELS, (3, 1)), np.array([0.5, 45, 120]))
    assert below.tolist() == [0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 3]


def test_a_true_fan_is_calibrated_even_with_calms():
    measured = np.maximum(np.random.default_rng(1).uniform(-35, 65, 50_000), 0)
    fan = np.tile(np.maximum(LEVELS - 35, 0), (len(measured), 1))
    assert 100 * count_below(fan, measured) / len(measured) == pytest.approx([0, *PERCENTILES, 100], abs=0.7)
