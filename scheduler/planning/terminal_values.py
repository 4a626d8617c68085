"""What a plan tells real time: the worth of each state, so that both want the same thing."""

from collections.abc import Mapping

import numpy as np

from scheduler.algebra.problem import Solution
from scheduler.algebra.stage import Role, Stage
from scheduler.networks.stock import HEAT_PIPES
from scheduler.schema.base import Key
from scheduler.schema.results import Array, Schedule, State, Table
from scheduler.system.system import System

TIE = 1e-3
SPREAD = 0.02
"""A state is worth this share more below its planned value, and less above it. Real time keeps to the plan for less."""


def guide_of(solution: Solution, duals: Array, system: System) -> Table:
    """An opening variable stands where the step before does, so its reduced cost is what that state saves later."""
    program, blocks = solution.program, solution.layout.blocks
    reduced = program.cost - program.matrix.T @ duals
    at = next(number for number, block in enumerate(blocks) if block.stage.role is not Role.FIRST)
    day, later, states = blocks[at], blocks[at + 1 :], system.states()
    series = {}
    for (name, quantity), carried in day.stage.states.items():
        worth = -reduced[day.columns[:, carried.opening]].reshape(-1, day.steps).sum(axis=0)
        ends = [0.0, states[name, quantity].worth]
        if later:
            ends = [-reduced[later[0].columns[0, later[0].stage.states[name, quantity].opening]]] * 2
        for end, side in zip(ends, ("least", "most"), strict=True):
            series[name, f"{quantity} {side}"] = np.append(worth, end)
    if (water := (HEAT_PIPES.name, "level_mwh")) in day.stage.states:  # it is held in temperatures, not by its opening
        series[HEAT_PIPES.name, "level_mwh most"] = np.full(day.steps + 1, states[water].worth)
        series[HEAT_PIPES.name, "level_mwh least"][-1] = states[water].worth * bool(later)
    for key, column in day.stage.inputs.items():
        if key[1].endswith(" premium") and "cooled" not in key[1]:
            series[key] = np.full(day.steps + 1, solution.cells[at].inputs[0, column])
    return Table.of(series) if series else Table([], np.zeros((day.steps + 1, 0)))


class Aims:
    """The inputs that value the state where a window ends, with a row for each step of the days that are planned."""

    def __init__(self, stage: Stage, system: System, schedule: Schedule) -> None:
        self._keys, self._states = list(stage.states), system.states()
        self.columns = [
            stage.inputs[name, f"{quantity} {part}"]
            for part in ("aim", "worth", "kink")
            for name, quantity in self._keys
        ]
        self._planned, self._least, self._most = (each[1:] for each in self._read(schedule))
        self.rows = _rows(self._planned, self._least, self._most)
        self.midnight = self.rows[-1]

    def extend(self, schedule: Schedule, projected: State) -> None:
        """Tomorrow counts on the projected state. Its own values must not draw today away from that."""
        planned, least, most = self._read(schedule)
        expected = np.array([projected[key] for key in self._keys])
        above, below = np.minimum(self._least[-1] - most[0], 0.0), np.maximum(self._most[-1] - least[0], 0.0)
        self.midnight = _rows(expected, above, below, spread=0.0)
        self.rows = np.vstack([self.rows, _rows(planned, least, most)[1:]])

    def _read(self, schedule: Schedule) -> Array:
        """A schedule of the first release has no guide, and values a store at its stock value."""
        guide: Mapping[Key, Array] = schedule.guide or {}
        table = np.zeros((3, len(schedule.expected.matrix) + 1, len(self._keys)))
        for column, (name, quantity) in enumerate(self._keys):
            table[0, 1:, column] = schedule.expected[name, quantity]
            table[1, :, column] = guide.get((name, f"{quantity} least"), 0.0)
            table[2, :, column] = guide.get((name, f"{quantity} most"), self._states[name, quantity].worth)
        return table


def _rows(planned: Array, least: Array, most: Array, spread: float = SPREAD) -> Array:
    above, below = least - spread * np.abs(least) - TIE, most + spread * np.abs(most) + TIE
    return np.hstack([planned, above, below - above])
