"""The parts of the physics that a linear programme leaves out, and how they are put back."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduler.algebra.expression import Expression
from scheduler.schema.base import Key
from scheduler.schema.results import Array, State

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
    """A stage's values, with one row for each step of each scenario."""

    values: Array
    inputs: Array
    copies: Indices
    """The scenario that each row belongs to."""
    cuts: list[Cuts] = field(default_factory=list)

    def switch_on(self, switch: int, failing: NDArray[np.bool_], round_number: int) -> bool:
        """Bring in the exact rows where the relaxation fails, and say whether that is anywhere new."""
        failing = failing & (self.inputs[:, switch] == 0)
        if round_number >= STEPWISE_ROUNDS:
            failing = np.isin(self.copies, self.copies[failing])
        self.inputs[failing, switch] = 1
        return bool(failing.any())


class Law:
    """Every hook does nothing until a law overrides it."""

    repairs_later_days = True
    tightens = False
    """Whether its repairs may rightly raise the cost."""
    remembered: Indices = np.zeros(0, dtype=np.intp)
    """The inputs whose repairs real time keeps for its next window."""

    def prepare(self, inputs: Array) -> None:
        """Fill in the inputs that follow from the others."""

    def follow(self, inputs: Array) -> None:
        """The same for a window of real time, once its measurements are in."""

    def open(self, inputs: Array, steps: int, state: State | None) -> None:
        """The cells are runs of `steps` that start from `state`, or else follow on from the stage before."""

    def carry(self, state: State, cells: Cells) -> State:
        """What the programme leaves out of the state after these cells."""
        return {}

    def repair(self, cells: Cells, round_number: int) -> bool:
        """Verify a solution. Where it fails, change inputs or add cuts, and return True."""
        return False

    def retreat(self, cells: Cells) -> bool:
        """The last repair left no solution. Return True after falling back on something safer."""
        return False

    def recover(self, cells: Cells) -> dict[Key, Array]:
        """The quantities that the programme leaves out or leaves open."""
        return {}
