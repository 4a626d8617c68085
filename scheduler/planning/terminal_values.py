"""The value of each state where a window of real time ends."""

import numpy as np

from scheduler.algebra.stage import Stage, Terminal
from scheduler.planning.guide import guide_of
from scheduler.schema.results import Array, Schedule, State
from scheduler.system.system import System

TIE = 1e-3
SPREAD = 0.02
"""A state is worth this share more below its planned value, and less above it. Real time keeps to the plan for less."""


class WindowValues:
    """The `Terminal` inputs, with a row for each step of the days that are planned."""

    def __init__(self, stage: Stage, system: System, schedule: Schedule) -> None:
        self._keys = list(stage.states)
        self._system = system
        self.columns = [stage.inputs[key, part] for part in Terminal for key in self._keys]
        self._planned, self._lowest, self._highest = (each[1:] for each in self._read(schedule))
        self.rows = _rows(self._planned, self._lowest, self._highest)
        self.midnight = self.rows[-1]

    def extend(self, schedule: Schedule, projected: State) -> None:
        """Tomorrow counts on the projected state. Its own values must not draw today away from that."""
        planned, lowest, highest = self._read(schedule)
        expected = np.array([projected[key] for key in self._keys])
        above = np.minimum(self._lowest[-1] - highest[0], 0.0)
        below = np.maximum(self._highest[-1] - lowest[0], 0.0)
        self.midnight = _rows(expected, above, below, spread=0.0)
        self.rows = np.vstack([self.rows, _rows(planned, lowest, highest)[1:]])

    def _read(self, schedule: Schedule) -> Array:
        values = guide_of(schedule, self._system).values
        table = np.zeros((3, len(schedule.expected.matrix) + 1, len(self._keys)))
        for column, key in enumerate(self._keys):
            table[0, 1:, column] = schedule.expected[key]
            table[1:, :, column] = values[key]
        return table


def _rows(planned: Array, lowest: Array, highest: Array, spread: float = SPREAD) -> Array:
    above = lowest - spread * np.abs(lowest) - TIE
    below = highest + spread * np.abs(highest) + TIE
    return np.hstack([planned, above, below - above])
