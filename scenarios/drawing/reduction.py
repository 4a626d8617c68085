"""Simultaneous backward reduction and fast forward selection (Heitsch and Römisch)."""

import numpy as np

from scenarios.base.arrays import Floats
from scenarios.drawing.scenario_set import ScenarioSet


def reduce_backward(scenarios: ScenarioSet, count: int) -> ScenarioSet:
    """Keep `count` scenarios, in their order, each with the probability of those it is nearest to.

    Each round drops the scenario that adds least to the probability-weighted Euclidean distance between all
    original scenarios and their nearest survivors. Of equal candidates, the first goes.
    """
    if count < 1:
        raise ValueError(f"at least one scenario must remain, not {count}")
    probabilities = scenarios.probabilities
    total = len(probabilities)
    if count >= total:
        return scenarios

    # Row k holds the distances to the survivors other than k's nearest, so its minimum is k's runner-up.
    distance = _distances(scenarios)
    np.fill_diagonal(distance, np.inf)
    nearest = np.arange(total)
    to_nearest = np.zeros(total)
    runner_up = distance.argmin(axis=1)
    to_runner_up = distance.min(axis=1)
    barred = np.zeros(total)

    for _ in range(total - count):
        added_distance = np.bincount(nearest, probabilities * (to_runner_up - to_nearest), total)
        dropped = (added_distance + barred).argmin()
        barred[dropped] = np.inf
        distance[:, dropped] = np.inf

        reassigned = (nearest == dropped).nonzero()[0]
        nearest[reassigned] = runner_up[reassigned]
        to_nearest[reassigned] = to_runner_up[reassigned]
        distance[reassigned, nearest[reassigned]] = np.inf

        runner_up[reassigned] = dropped  # so that they get a new runner-up too
        stale = (runner_up == dropped).nonzero()[0]
        successors = distance[stale].argmin(axis=1)
        runner_up[stale] = successors
        to_runner_up[stale] = distance[stale, successors]

    kept = barred == 0
    return ScenarioSet(scenarios.values[kept], np.bincount(nearest, probabilities, total)[kept], scenarios.step_minutes)


def reduce_forward(scenarios: ScenarioSet, count: int) -> ScenarioSet:
    """Like `reduce_backward`, but each round keeps the scenario that lowers that distance most."""
    if count < 1:
        raise ValueError(f"at least one scenario must remain, not {count}")
    probabilities = scenarios.probabilities
    if count >= len(probabilities):
        return scenarios
    distance = _distances(scenarios)
    kept = np.zeros(len(probabilities), dtype=bool)
    to_nearest = np.full(len(probabilities), np.inf)
    for _ in range(count):
        remaining_distance = np.minimum(distance, to_nearest) @ probabilities
        chosen = np.where(kept, np.inf, remaining_distance).argmin()
        kept[chosen] = True
        to_nearest = np.minimum(to_nearest, distance[chosen])
    shares = np.bincount(distance[kept].argmin(axis=0), probabilities, count).astype(float)
    # Of equal scenarios, only the first gets any.
    return ScenarioSet(scenarios.values[kept][shares > 0], shares[shares > 0], scenarios.step_minutes)


def _distances(scenarios: ScenarioSet) -> Floats:
    """By one matrix product, which is several times quicker than pair by pair."""
    rows = scenarios.values.reshape(len(scenarios.values), -1)
    rows = rows - rows[0]
    squares = rows @ rows.T
    lengths = squares.diagonal().copy()
    squares *= -2
    squares += lengths[:, None] + lengths
    squares[squares < 1e-13 * lengths.max()] = 0
    return np.sqrt(squares, out=squares)
