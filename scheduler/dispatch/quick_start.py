"""Real time's calls on a unit that the plan left off. A call only ever adds running hours."""

from math import ceil

import numpy as np
from numpy.typing import NDArray

from scheduler.algebra.stage import Stage
from scheduler.assets.commitment import REAL_STATUS, Commitment
from scheduler.schema.results import Array, State

Flags = NDArray[np.bool_]


class QuickStarter:
    """One unit's status, in the inputs of the days that are planned."""

    def __init__(self, stage: Stage, name: str, terms: Commitment) -> None:
        self.name, self._terms, self._hours = name, terms, stage.hours
        self._notice_steps = ceil((terms.notice_minutes or 0) / 60 / stage.hours - 0.5)  # to the nearest step
        self._planned, self._unbroken = (stage.inputs[name, each] for each in ("on", "steps unbroken"))
        self.columns = [stage.inputs[name, each] for each in REAL_STATUS]

    def follow(self, inputs: Array, opening: State) -> None:
        """Take over new plans. An earlier call may keep the unit on into them."""
        self._write(
            inputs,
            opening,
            self._lawful(inputs, opening, inputs[:, [self._planned, self.columns[0]]].max(axis=1) > 0.5),
        )

    def call(self, inputs: Array, opening: State, now: int, needed: Flags) -> bool:
        """Run it through the first stretch of `needed` steps that it can reach. False if there is none."""
        running = inputs[:, self.columns[0]] > 0.5
        was_running = np.append(opening[self.name, "on"] > 0.5, running[:-1])
        steps = np.arange(len(running))
        for first in np.flatnonzero(needed & ~running & (inputs[:, self._unbroken] > 0)):
            stretch = (steps >= first) & (np.cumsum(~needed & (steps > first)) == 0)
            wished = self._lawful(inputs, opening, running | stretch)
            added = np.flatnonzero(wished & ~running)
            earliest = now if len(added) and was_running[added[0]] else now + self._notice_steps
            if len(added) and added[0] >= earliest and self._rests(opening, wished):
                self._write(inputs, opening, wished)
                return True
        return False

    def _lawful(self, inputs: Array, opening: State, wished: Flags) -> Flags:
        """Lengthen each run to the minimum up time, and bridge each rest that is too short."""
        running, available = wished.copy(), inputs[:, self._unbroken] > 0
        on, hours = opening[self.name, "on"] > 0.5, opening[self.name, "hours_since_switch"]
        for step in range(len(running)):
            rest = slice(step, step + ceil(self._terms.min_down_hours / self._hours - 1e-9))
            held = hours < self._terms.min_up_hours - 1e-9 or wished[rest].any()
            running[step] = available[step] and (wished[step] or (on and held))
            on, hours = running[step], hours * (running[step] == on) + self._hours
        return running

    def _rests(self, opening: State, running: Flags) -> bool:
        """Whether every start comes after the minimum down time."""
        on, hours = opening[self.name, "on"] > 0.5, opening[self.name, "hours_since_switch"]
        for now_on in running:
            if now_on and not on and hours < self._terms.min_down_hours - 1e-9:
                return False
            on, hours = now_on, hours * (now_on == on) + self._hours
        return True

    def _write(self, inputs: Array, opening: State, running: Flags) -> None:
        change = np.diff(running.astype(float), prepend=round(opening[self.name, "on"]))
        inputs[:, self.columns] = np.column_stack([running, change > 0, change < 0])
