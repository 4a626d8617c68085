import numpy as np
from scipy.special import ndtr

from scenarios.scenario_set import ScenarioSet


def reduce_keeping_tails(scenarios: ScenarioSet, count: int) -> ScenarioSet:
    v = np.sort(scenarios.values, axis=0)
    n = len(v)
    if count >= n:
        return scenarios
    e = np.round(ndtr(np.linspace(-2.9, 2.9, count + 1)) * n).astype(int)
    e[0], e[-1] = 0, n
    e = np.unique(e)
    return ScenarioSet(np.add.reduceat(v, e[:-1]) / np.diff(e)[:, None], np.diff(e) / n, scenarios.step_minutes)
