"""A reduction that keeps each step's distribution out to its ends, where reserve is decided."""

import numpy as np
from scipy.special import ndtr

from scenarios.base.arrays import Floats
from scenarios.drawing.scenario_set import ScenarioSet

OUTER_EDGE_SIGMAS = 2.9
TAIL_SHARE = 0.3  # of the scenarios, at each end


def reduce_keeping_tails(scenarios: ScenarioSet, count: int) -> ScenarioSet:
    """Cut each step's distribution into `count` slices, thin at the ends, and give each scenario one slice's mean.

    The outer scenarios keep their slice all day, as a calm or a storm does. The inner ones are equally likely. Each
    follows the rank of one original draw, so that it ramps as wind does. Several series are sliced by their sum.
    """
    if count < 1:
        raise ValueError(f"at least one scenario must remain, not {count}")
    if count >= len(scenarios.probabilities):
        return scenarios
    outer = round(TAIL_SHARE * count)
    inner = slice(outer, count - outer)
    edges = ndtr(np.linspace(-OUTER_EDGE_SIGMAS, OUTER_EDGE_SIGMAS, count + 1))
    edges[[0, -1]] = 0, 1
    edges[outer : count - outer + 1] = np.linspace(edges[outer], edges[count - outer], count - 2 * outer + 1)

    draws = scenarios.values.reshape(len(scenarios.values), -1, scenarios.values.shape[-1])
    means = _slice_means(draws, scenarios.probabilities, edges)
    patterns = draws[: count - 2 * outer]
    if len(patterns):
        ranks = patterns.sum(axis=1, keepdims=True).argsort(axis=0, kind="stable").argsort(axis=0)
        means[inner] = np.take_along_axis(means[inner], ranks, axis=0) + _differences(patterns, draws)
    means = np.clip(means, draws.min(axis=0), draws.max(axis=0))
    return ScenarioSet(means.reshape(count, *scenarios.values.shape[1:]), np.diff(edges), scenarios.step_minutes)


def _slice_means(draws: Floats, probabilities: Floats, edges: Floats) -> Floats:
    means = np.empty((len(edges) - 1, *draws.shape[1:]))
    for step, order in enumerate(draws.sum(axis=1).argsort(axis=0, kind="stable").T):
        shares = np.concatenate([[0], np.cumsum(probabilities[order])])
        for series, values in enumerate(draws[order, :, step].T):
            sums = np.concatenate([[0], np.cumsum(probabilities[order] * values)])
            means[:, series, step] = np.diff(np.interp(edges, shares, sums)) / np.diff(edges)
    return means


def _differences(patterns: Floats, draws: Floats) -> Floats | float:
    """How the drawn series differ beyond what their sum explains. It adds up to 0, but changes line flows."""
    if draws.shape[1] == 1:
        return 0.0
    centred = draws - draws.mean(axis=0)
    total = centred.sum(axis=1, keepdims=True)
    share = (centred * total).sum(axis=0) / np.maximum((total**2).sum(axis=0), 1e-12)
    own = patterns - patterns.mean(axis=0)
    return own - share * own.sum(axis=1, keepdims=True)
