"""A stage's part of a solution. A cell is one step of one scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduler.algebra.expression import Expression
from scheduler.schema.results import Array

Indices = NDArray[np.intp]
STEPWISE_ROUNDS = 2  # after these, a fault is only moving from step to step, so its whole scenario is switched on


def indices(values: Sequence[Expression]) -> Indices:
    return np.array([value.index for value in values], dtype=np.intp)


class Cuts(NamedTuple):
    """For each of `cells`: its row of `slopes` times `variables` is at most `upper`."""

    cells: Indices
    variables: Indices
    slopes: Array
    upper: Array


@dataclass
class Cells:
    """A stage's values and inputs, with one row for each cell."""

    values: Array
    inputs: Array
    copies: Indices
    """The scenario that each row belongs to."""
    cuts: list[Cuts] = field(default_factory=list)

    def first(self, count: int) -> "Cells":
        return Cells(self.values[:count], self.inputs[:count], self.copies[:count])

    def switch_on(self, switch: int, failing: NDArray[np.bool_], round_number: int) -> bool:
        """Bring in the exact rows where the relaxation fails, and say whether that is anywhere new."""
        failing = failing & (self.inputs[:, switch] == 0)
        if round_number >= STEPWISE_ROUNDS:
            failing = np.isin(self.copies, self.copies[failing])
        self.inputs[failing, switch] = 1
        return bool(failing.any())
