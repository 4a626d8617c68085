"""Binaries by way of the relaxation: round it step by step, and branch only if that leaves too wide a gap."""

from dataclasses import replace

import numpy as np

from scheduler.algebra.backends import create_backend
from scheduler.algebra.backends.base import Outcome
from scheduler.algebra.program import Program
from scheduler.schema.errors import OutOfTime
from scheduler.schema.results import Array
from scheduler.schema.settings import SolverSettings

INTEGER_TOLERANCE = 1e-9
MAX_NODES = 300
POOR_GAP = 0.25  # such a rounding leans on slacks, so it is branched at any size
# A unit that is a little on is wanted for its reserve, and a shortage costs far more than a start.
ROUND_UP_FROM = (0.8, 0.5, 0.3, 0.15)


def relaxed(program: Program) -> Program:
    return replace(program, integer=np.zeros_like(program.integer)) if program.integer.any() else program


def with_binaries_fixed(program: Program, values: Array) -> Program:
    """The linear programme that is left when the binaries keep these values."""
    lower, upper = (np.where(program.integer, values.round(), bound) for bound in (program.lower, program.upper))
    return relaxed(replace(program, lower=lower, upper=upper))


def is_integer(program: Program, values: Array) -> bool:
    binaries = values[program.integer]
    return bool((np.abs(binaries - binaries.round()) <= INTEGER_TOLERANCE).all())


class Rounder:
    """Solves one programme with binaries, and solves it again as repairs tighten it."""

    def __init__(self, settings: SolverSettings) -> None:
        self._settings = settings
        self.linear = create_backend(settings)
        self._branching = create_backend(settings)
        self._choice: Array | None = None
        self._bound = -np.inf
        self._seconds = 0.0

    def restart(self) -> None:
        self.linear.restart()
        self._branching.restart()

    def relax(self, program: Program) -> Outcome | None:
        self._choice = None
        if outcome := self.linear.solve(relaxed(program)):
            self._bound = outcome.objective
        return outcome

    def solve(self, program: Program) -> Outcome | None:
        """The answer is always that of `linear` with the binaries fixed, so it has duals."""
        self._seconds = 0.0
        best = None if self._choice is None else self._linear(with_binaries_fixed(program, self._choice))
        best = best or self._round(program)
        small = len(program.cost) <= self._settings.branch_up_to_variables
        proven = best is not None and self._gap(best) <= self._settings.gap
        if best and small and not proven:
            best, proven = self._search(program, best)
        if best is None or self._gap(best) > POOR_GAP or (small and not proven):
            if not (best := self._branch(program, best)):
                return None
            proven = best.optimal
        self._choice = best.values
        return best._replace(optimal=proven, gap=self._gap(best), seconds=self._seconds)

    def _search(self, program: Program, best: Outcome) -> tuple[Outcome, bool]:
        """Depth first on the warm relaxation. A few dozen nodes cost less than the solver's own start on a MILP."""
        waiting = [(self._bound, relaxed(program))]
        bound = best.objective
        for _ in range(MAX_NODES):
            cutoff = best.objective - self._settings.gap * abs(best.objective)
            while waiting and waiting[-1][0] >= cutoff:
                bound = min(bound, waiting.pop()[0])
            if not waiting:
                break
            node = waiting.pop()[1]
            if not (found := self._linear(node)):
                continue
            distance = np.abs(found.values - found.values.round()) * program.integer
            if found.objective >= cutoff:
                bound = min(bound, found.objective)
            elif distance.max() <= INTEGER_TOLERANCE:
                best = found
            else:
                chosen = np.arange(len(distance)) == distance.argmax()
                off = replace(node, upper=np.where(chosen, 0.0, node.upper))
                on = replace(node, lower=np.where(chosen, 1.0, node.lower))
                waiting += [(found.objective, off), (found.objective, on)]
        self._bound = min(bound, best.objective, *(each for each, _ in waiting))
        return self._linear(with_binaries_fixed(program, best.values)) or best, not waiting

    def _branch(self, program: Program, rounded: Outcome | None) -> Outcome | None:
        """Under a time limit, the rounded answer stands unless branching betters it."""
        try:
            found = self._branching.solve(program, start=rounded.values if rounded else None)
        except OutOfTime:
            if rounded is None:
                raise
            self._seconds += self._settings.time_limit_s or 0.0
            return rounded._replace(optimal=False)
        if found is None:
            return None
        self._seconds += found.seconds
        self._bound = max(self._bound, found.objective - found.gap * abs(found.objective))
        if rounded and not found.optimal and rounded.objective < found.objective:
            return rounded._replace(optimal=False)
        return (self._linear(with_binaries_fixed(program, found.values)) or found)._replace(optimal=found.optimal)

    def _gap(self, outcome: Outcome) -> float:
        return min(max(outcome.objective - self._bound, 0.0) / max(abs(outcome.objective), 1e-9), 1.0)

    def _linear(self, program: Program) -> Outcome | None:
        if outcome := self.linear.solve(program):
            self._seconds += outcome.seconds
        return outcome

    def _round(self, program: Program) -> Outcome | None:
        trial = relaxed(program)
        if outcome := self._linear(trial):
            self._bound = outcome.objective
        for threshold in ROUND_UP_FROM:
            while (
                outcome
                and (
                    rising := program.integer & (outcome.values >= threshold) & (outcome.values < 1 - INTEGER_TOLERANCE)
                ).any()
            ):
                trial = replace(trial, lower=np.where(rising, 1.0, trial.lower))
                outcome = self._linear(trial)
        return outcome and self._linear(with_binaries_fixed(program, outcome.values))
