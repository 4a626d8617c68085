import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from scenarios.drawing.reduction import reduce_backward, reduce_forward
from scenarios.drawing.scenario_set import ScenarioSet


def drop_by_brute_force(values, probabilities, count):
    distance = np.linalg.norm(values[:, None] - values[None], axis=2)
    kept = list(range(len(values)))
    while len(kept) > count:
        losses = [probabilities @ distance[:, [j for j in kept if j != dropped]].min(axis=1) for dropped in kept]
        del kept[np.argmin(losses)]
    return values[kept], np.bincount(distance[:, kept].argmin(axis=1), probabilities)


def pick_by_brute_force(values, probabilities, count):
    def loss(kept):
        return sum(
            p * min(math.dist(row, values[j]) for j in kept) for p, row in zip(probabilities, values, strict=True)
        )

    kept = []
    while len(kept) < min(count, len(values)):
        kept = sorted([*kept, min((j for j in range(len(values)) if j not in kept), key=lambda j: loss([*kept, j]))])
    nearest = [np.argmin([math.dist(row, values[j]) for j in kept]) for row in values]
    return values[kept], np.bincount(nearest, probabilities)


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize(
    ("reduce", "brute_force", "most"),
    [(reduce_backward, drop_by_brute_force, 45), (reduce_forward, pick_by_brute_force, 16)],
)
def test_equals_brute_force(reduce, brute_force, most, seed):
    rng = np.random.default_rng(seed)
    total = rng.integers(2, most)
    values, probabilities = rng.random((total, rng.integers(1, 9))), rng.dirichlet(np.ones(total))
    for count in (1, rng.integers(1, total), total + 1):
        reduced = reduce(ScenarioSet(values, probabilities, 60), count)
        expected_values, expected_probabilities = brute_force(values, probabilities, count)
        assert_array_equal(reduced.values, expected_values)
        assert_allclose(reduced.probabilities, expected_probabilities)


def test_a_case_worked_by_hand():
    # Dropping each alone costs 0.02, 0.05 and 0.27.
    reduced = reduce_backward(ScenarioSet([[0], [0.1], [1]], [0.2, 0.5, 0.3], 60), 2)
    assert_allclose(reduced.values, [[0.1], [1]])
    assert_allclose(reduced.probabilities, [0.7, 0.3])


def test_forward_worked_by_hand():
    # Alone, each leaves 0.35, 0.29 and 0.65. Beside the second, the first leaves 0.27 and the third 0.02.
    scenarios = ScenarioSet([[0], [0.1], [1]], [0.2, 0.5, 0.3], 60)
    assert_allclose(reduce_forward(scenarios, 1).values, [[0.1]])
    assert_allclose(reduce_forward(scenarios, 2).values, [[0.1], [1]])
    assert_allclose(reduce_forward(scenarios, 2).probabilities, [0.7, 0.3])


def test_identical_scenarios_leave_the_count_asked_for():
    reduced = reduce_backward(ScenarioSet(np.zeros((20, 4)), np.full(20, 0.05), 60), 5)
    assert reduced.values.shape == (5, 4)
    assert (reduced.probabilities > 0).all()


@pytest.mark.parametrize("reduce", [reduce_backward, reduce_forward])
def test_one_must_remain(reduce):
    with pytest.raises(ValueError, match="at least one"):
        reduce(ScenarioSet([[0.5]], [1], 60), 0)
