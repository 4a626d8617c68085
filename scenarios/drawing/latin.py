"""Latin hypercube sampling, the paper's baseline for scenarios without correlation in time (section 4.4)."""

import numpy as np

from scenarios.drawing.scenario_set import ScenarioSet


def latin_hypercube(draws: ScenarioSet, rng: np.random.Generator) -> ScenarioSet:
    """Each step takes each quantile of the equally likely `draws` once, in an order of its own.

    So the two sets differ in their correlation in time, and in nothing else. Several series move together.
    """
    count = len(draws.values)
    steps = draws.values.shape[-1]
    order = rng.permuted(np.tile(np.arange(count)[:, None], steps), axis=0)
    values = np.take_along_axis(draws.values, order[:, None] if draws.values.ndim == 3 else order, axis=0)
    return ScenarioSet(values, draws.probabilities, draws.step_minutes)
