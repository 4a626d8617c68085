"""A reduction that keeps each step's distribution out to its ends, where reserve is decided."""

import numpy as np
from scipy.special import ndtr

from scenarios.arrays import Floats
from scenarios.scenario_set import ScenarioSet

REACH_SIGMAS = 2.9
TAIL_SHARE = 0.3  # of the scenarios, at each end


def reduce_keeping_tails(scenarios: ScenarioSet, count: int) -> ScenarioSet:
    """Cut each step's distribution into `count` slices, thin at the ends, and give each scenario one slice's mean.

    The outer scenarios keep their slice all day, as a calm or a storm does. The inner ones are equally likely, and
    trade slices as real draws trade ranks, so that they ramp as wind does.
    """
    if count < 1:
        raise ValueError(f"at least one scenario must remain, not {count}")
    if count >= len(scenarios.probabilities):
        return scenarios
    outer = round(TAIL_SHARE * count)
    inner = slice(outer, count - outer)
    edges = ndtr(np.linspace(-REACH_SIGMAS, REACH_SIGMAS, count + 1))
    edges[[0, -1]] = 0, 1
    edges[outer : count - outer + 1] = np.linspace(edges[outer], edges[count - outer], count - 2 * outer + 1)

    means = np.column_stack([_slice_means(step, scenarios.probabilities, edges) for step in scenarios.values.T])
    ranks = scenarios.values[: count - 2 * outer].argsort(axis=0, kind="stable").argsort(axis=0)
    means[inner] = np.take_along_axis(means[inner], ranks, axis=0)
    return ScenarioSet(means, np.diff(edges), scenarios.step_minutes)


def _slice_means(values: Floats, probabilities: Floats, edges: Floats) -> Floats:
    order = np.argsort(values, kind="stable")
    shares, sums = (np.concatenate([[0], np.cumsum(each[order])]) for each in (probabilities, probabilities * values))
    return np.clip(np.diff(np.interp(edges, shares, sums)) / np.diff(edges), values.min(), values.max())
