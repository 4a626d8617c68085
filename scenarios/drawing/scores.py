"""How well scenarios predicted what was measured. Each score takes one series, and is weighted by probability."""

from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

from scenarios.base.arrays import Floats
from scenarios.drawing.scenario_set import ScenarioSet

BAND_TAIL = 0.05
RANK_BINS = 10
RAMP_PERCENTILES = (50, 90, 99)
RAMP_RESOLUTION = 1e-5  # of the series' range
ROUNDING = 1e-9  # 25 probabilities of 1/500 must count as 0.05
BLOCK_SCENARIOS = 64


def crps(scenarios: ScenarioSet, actual: Floats) -> Floats:
    """E|X - y| - E|X - X'| / 2 at each step: the score of the set as it is, with no correction for its size."""
    values, probabilities = _sorted_by_step(scenarios)
    middles = probabilities.cumsum(axis=0) - probabilities / 2
    return (2 * probabilities * ((values > actual) - middles) * (values - actual)).sum(axis=0)


def energy_score(scenarios: ScenarioSet, actual: Floats) -> float:
    """The same for whole trajectories, by Euclidean distance."""
    values = scenarios.values
    probabilities = scenarios.probabilities
    half_spread = 0.0
    for first in range(0, len(values), BLOCK_SCENARIOS):  # all pairs at once could take gigabytes
        block = slice(first, first + BLOCK_SCENARIOS)
        half_spread += probabilities[block] @ np.triu(cdist(values[block], values[first:])) @ probabilities[first:]
    return float(probabilities @ np.linalg.norm(values - actual, axis=1) - half_spread)


def variogram_score(scenarios: ScenarioSet, actual: Floats) -> float:
    """Of order 0.5, summed over all ordered pairs of steps with equal weight."""
    by_step = np.ascontiguousarray(scenarios.values.T)
    total = 0.0
    for lag in range(1, len(actual)):
        expected = np.sqrt(np.abs(by_step[lag:] - by_step[:-lag])) @ scenarios.probabilities
        total += 2 * ((np.sqrt(np.abs(actual[lag:] - actual[:-lag])) - expected) ** 2).sum()
    return float(total)


def inside_band(scenarios: ScenarioSet, actual: Floats) -> Floats:
    """1 at the steps where the measurement is from the 5 % to the 95 % quantile, both included."""
    below = scenarios.probabilities @ (scenarios.values < actual)
    up_to = scenarios.probabilities @ (scenarios.values <= actual)
    return ((up_to >= BAND_TAIL - ROUNDING) & (below < 1 - BAND_TAIL - ROUNDING)).astype(float)


def rank_counts(scenarios: ScenarioSet, actual: Floats) -> Floats:
    """How many measurements fell in each tenth of the distribution, from the lowest.

    A scenario stands at the middle of its probability. A measurement counts evenly over the stretch from the next
    scenario below it to the next above, so that ties and sets of any size need no random numbers.
    """
    values, probabilities = _sorted_by_step(scenarios)
    middles = probabilities.cumsum(axis=0) - probabilities / 2
    low = np.where(values < actual, middles, 0).max(axis=0)
    high = np.where(values > actual, middles, 1).min(axis=0)
    inner_edges = np.arange(1, RANK_BINS)[:, None] / RANK_BINS
    up_to_edge = np.clip((inner_edges - low) / np.maximum(high - low, ROUNDING), 0, 1).sum(axis=1)
    return np.diff(up_to_edge, prepend=0, append=len(actual))


def _sorted_by_step(scenarios: ScenarioSet) -> tuple[Floats, Floats]:
    order = scenarios.values.argsort(axis=0)
    return np.take_along_axis(scenarios.values, order, axis=0), scenarios.probabilities[order]


class Ramps:
    """The distribution of changes from step to step, in memory that does not grow with the days."""

    def __init__(self, extent: float = 1.0) -> None:
        self._extent = extent
        self._resolution = extent * RAMP_RESOLUTION
        self._sizes = np.zeros(round(1 / RAMP_RESOLUTION) + 1)
        self._moments = np.zeros(3)

    def add(self, ramps: Floats, probabilities: Floats) -> None:
        weights = np.repeat(probabilities, ramps.shape[1])
        sizes = np.minimum(np.abs(ramps.ravel()), self._extent)
        np.add.at(self._sizes, np.rint(sizes / self._resolution).astype(int), weights)
        self._moments += [weights @ ramps.ravel() ** power for power in range(3)]

    def figures(self, prefix: str) -> dict[str, float]:
        """The standard deviation, and percentiles of the size. All are NaN if there was no ramp."""
        names = [f"{prefix}_deviation", *(f"{prefix}_p{percent}" for percent in RAMP_PERCENTILES)]
        weight = self._moments[0]
        if not weight:
            return dict.fromkeys(names, np.nan)
        mean, square = self._moments[1:] / weight
        places = np.searchsorted(self._sizes.cumsum() / weight, np.array(RAMP_PERCENTILES) / 100 - ROUNDING)
        figures = [np.sqrt(max(square - mean**2, 0)), *(places * self._resolution)]
        return dict(zip(names, map(float, figures), strict=True))


class Scorecard:
    """Scores over many days, of a series whose values span `extent`. A step with no measurement is left out."""

    def __init__(self, extent: float = 1.0) -> None:
        self._days = 0
        self._steps = 0
        self._energy_score = 0.0
        self._variogram_score = 0.0
        self._crps = 0.0
        self._inside_band = 0.0
        self._below_all = 0
        self._ranks = np.zeros(RANK_BINS)
        self._ramps = Ramps(extent)
        self._measured_ramps = Ramps(extent)

    def add(self, scenarios: ScenarioSet, actual: Floats) -> None:
        measured = ~np.isnan(actual)
        if not measured.any():
            return
        adjacent = measured[1:] & measured[:-1]
        self._ramps.add(np.diff(scenarios.values)[:, adjacent], scenarios.probabilities)
        self._measured_ramps.add(np.diff(actual)[None, adjacent], np.ones(1))

        scenarios = replace(scenarios, values=scenarios.values[:, measured])
        actual = actual[measured]
        below_all = actual < scenarios.values.min(axis=0)
        self._days += 1
        self._steps += len(actual)
        self._energy_score += energy_score(scenarios, actual)
        self._variogram_score += variogram_score(scenarios, actual)
        self._crps += float(crps(scenarios, actual).sum())
        self._inside_band += float(inside_band(scenarios, actual).sum())
        self._below_all += int(below_all.sum())
        self._ranks += rank_counts(scenarios, actual)

    def figures(self) -> dict[str, float]:
        """Energy and variogram scores are means over days, and the others over steps."""
        days = self._days or np.nan
        steps = self._steps or np.nan
        ranks = (self._ranks / steps).tolist()
        return {
            "days": self._days,
            "crps": self._crps / steps,
            "energy_score": self._energy_score / days,
            "variogram_score": self._variogram_score / days,
            "inside_90_band": self._inside_band / steps,
            "below_all": self._below_all / steps,
            **self._ramps.figures("ramp"),
            **self._measured_ramps.figures("measured_ramp"),
            **{f"rank_{number}": share for number, share in enumerate(ranks, 1)},
        }
