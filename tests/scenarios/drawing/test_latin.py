import numpy as np
import pytest

from scenarios.drawing.latin import latin_hypercube
from scenarios.drawing.scenario_set import ScenarioSet


@pytest.mark.parametrize("shape", [(400, 6), (400, 2, 6)])
def test_each_step_keeps_its_values_and_loses_its_correlation(shape):
    steady = np.broadcast_to(np.linspace(0, 1, 400).reshape(-1, *[1] * (len(shape) - 1)), shape)
    values = latin_hypercube(ScenarioSet(steady, np.full(400, 1 / 400), 60), np.random.default_rng(0)).values
    assert np.array_equal(np.sort(values, axis=0), steady)
    series = values.reshape(400, -1, 6)
    assert np.array_equal(series[:, 0], series[:, -1])
    assert np.abs(np.corrcoef(series[:, 0].T) - np.eye(6)).max() < 0.2
