"""Possible trajectories of one day's uncertain series, with their probabilities."""

from dataclasses import dataclass

import numpy as np

from scenarios.base.arrays import Floats, frozen_copy, resample


@dataclass(frozen=True, eq=False)
class ScenarioSet:
    """`values` has one row per scenario and one column per step, per unit. Several series add a middle axis."""

    values: Floats
    probabilities: Floats
    step_minutes: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", frozen_copy(self.values))
        object.__setattr__(self, "probabilities", frozen_copy(self.probabilities))
        if self.values.ndim not in (2, 3) or self.probabilities.shape != self.values.shape[:1]:
            raise ValueError("scenarios need one row of values and one probability each")
        if (self.probabilities < 0).any() or not np.isclose(self.probabilities.sum(), 1.0):
            raise ValueError("scenario probabilities must be 0 or more and add up to 1")

    def at_step(self, step_minutes: int) -> "ScenarioSet":
        """The same scenarios, averaged to a longer step or held over a shorter one."""
        return ScenarioSet(resample(self.values, self.step_minutes, step_minutes), self.probabilities, step_minutes)

    def mean(self) -> Floats:
        """The expected value at each step."""
        return np.average(self.values, axis=0, weights=self.probabilities)
