"""Binaries with a bounded effort: round the relaxation, search near that answer, and branch only where it is cheap.

Every limit counts nodes or variables, and none counts seconds, so a result does not depend on the machine.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from scheduler.algebra.backends.base import Outcome
from scheduler.algebra.program import Program
from scheduler.algebra.sieve import Sieve
from scheduler.schema.errors import OutOfTime
from scheduler.schema.results import Array
from scheduler.schema.settings import SolverSettings

INTEGER_TOLERANCE = 1e-9
MAX_NODES = 300
SEARCH_EFFORT = 100
"""Times `solver.branch_up_to_variables`: the nodes times the variables of a search on the warm relaxation."""
NEAR_SIZE = 10  # likewise, the variables up to which the solver searches near the rounding
FEW_BINARIES = 1_500
"""With more, the solver's own start on the whole programme takes many times as long as the rounding."""
MANY_BINARIES = 5_000
WIDE_GAP = 0.03  # then it is worth that time
POOR_GAP = 0.25  # such a rounding leans on slacks, so it is branched at any size
# A unit that is a little on is wanted for its reserve, and a shortage costs far more than a start.
ROUND_UP_FROM = (0.8, 0.5, 0.3, 0.15)


def relaxed(program: Program) -> Program:
    return replace(program, integer=np.zeros_like(program.integer)) if program.integer.any() else program


def with_binaries_fixed(program: Program, values: Array) -> Program:
    """The linear programme that is left when the binaries keep these values."""
    return relaxed(_fixing(program, program.integer, values))


def is_integer(program: Program, values: Array) -> bool:
    binaries = values[program.integer]
    return bool((np.abs(binaries - binaries.round()) <= INTEGER_TOLERANCE).all())


def _fixing(program: Program, columns: NDArray[np.bool_], values: Array) -> Program:
    lower, upper = (np.where(columns, values.round(), bound) for bound in (program.lower, program.upper))
    return replace(program, lower=lower, upper=upper)


class Rounder:
    """Solves one programme, and solves it again as repairs tighten it."""

    def __init__(self, settings: SolverSettings, is_commitment: NDArray[np.bool_]) -> None:
        """The other binaries choose among modes, and cannot be rounded."""
        self._settings = settings
        self._is_commitment = is_commitment
        self.linear = Sieve(settings)
        self._relaxation: Outcome | None = None
        self._choice: Array | None = None
        self._bound = -np.inf
        self._seconds = 0.0

    def relax(self, program: Program) -> Outcome | None:
        self._choice = None
        self._relaxation = self.linear.solve(relaxed(program))
        return self._relaxation

    def solve(self, program: Program) -> Outcome | None:
        """After `relax`."""
        self._seconds = 0.0
        best = None
        if self._choice is not None:
            best = self._linear(with_binaries_fixed(program, self._choice))
            self._relaxation = self._relaxation if best else self._linear(relaxed(program))
        if self._relaxation is None:
            return None
        self._bound = self._relaxation.objective
        best = best or self._round(program, self._relaxation)

        has_few_binaries = np.count_nonzero(program.integer & (program.lower < program.upper)) <= FEW_BINARIES
        if best and has_few_binaries and not self._is_solved(best):
            best = self._search(program, best)
        may_search_near = len(program.cost) <= NEAR_SIZE * self._settings.branch_up_to_variables
        if best and may_search_near and self._gap(best) > max(self._settings.gap, WIDE_GAP * has_few_binaries):
            best = self._search_near(program, best, self._relaxation)

        if len(program.cost) > self._settings.branch_up_to_variables:
            accepted_gap = POOR_GAP
        else:
            accepted_gap = 0.0 if has_few_binaries else WIDE_GAP
        if best is None or (not self._is_solved(best) and self._gap(best) > accepted_gap):
            best = self._branch(program, best, is_whole=True)
        if best is None:
            return None
        self._choice = best.values
        return best._replace(optimal=self._is_solved(best), gap=self._gap(best), seconds=self._seconds)

    def _round(self, program: Program, relaxation: Outcome) -> Outcome | None:
        roundable = self._is_commitment & program.integer
        if roundable.sum() > MANY_BINARIES:  # each unit is then small, and rounding all of them up is often enough
            all_up = np.ceil(relaxation.values - INTEGER_TOLERANCE)
            rough = self._complete(_fixing(program, roundable, all_up))
            if rough and self._gap(rough) <= self._settings.gap / 4:
                return rough
        trial = relaxed(program)
        outcome: Outcome | None = relaxation
        for threshold in ROUND_UP_FROM:
            while outcome:
                rising = roundable & (outcome.values >= threshold) & (outcome.values < 1 - INTEGER_TOLERANCE)
                if not rising.any():
                    break
                trial = replace(trial, lower=np.where(rising, 1.0, trial.lower))
                outcome = self._linear(trial)
        return outcome and self._complete(_fixing(program, roundable, outcome.values))

    def _complete(self, committed: Program) -> Outcome | None:
        """Its commitments are fixed, and its other binaries may be free."""
        if (committed.integer & (committed.lower < committed.upper)).any():
            return self._branch(committed, None, is_whole=False)
        return self._linear(relaxed(committed))

    def _search(self, program: Program, best: Outcome) -> Outcome:
        """Depth first on the warm relaxation. A few dozen nodes cost less than the solver's own start on a MILP."""
        waiting = [(self._bound, relaxed(program))]
        bound = best.objective
        for _ in range(min(MAX_NODES, SEARCH_EFFORT * self._settings.branch_up_to_variables // len(program.cost))):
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
        return self._linear(with_binaries_fixed(program, best.values)) or best

    def _search_near(self, program: Program, best: Outcome, relaxation: Outcome) -> Outcome | None:
        """Branch only on the commitments in which the best answer differs from the relaxation."""
        agreed = self._is_commitment & program.integer & (np.abs(best.values - relaxation.values) <= INTEGER_TOLERANCE)
        return self._branch(_fixing(program, agreed, best.values), best, is_whole=False)

    def _branch(self, program: Program, known: Outcome | None, is_whole: bool) -> Outcome | None:
        """`known` stands unless branching betters it. Only the whole programme proves a bound."""
        start = known.values if known else None
        try:
            found = self.linear.branch(program, start, MAX_NODES)
            if found is None and known is None and is_whole:
                found = self.linear.branch(program, None, None)
        except OutOfTime:
            if known is None:
                raise
            self._seconds += self._settings.time_limit_s or 0.0
            return known
        if found is None:
            return known
        self._seconds += found.seconds
        if is_whole:
            self._bound = max(self._bound, found.objective - found.gap * abs(found.objective))
        if known and known.objective <= found.objective:
            return known
        return self._linear(with_binaries_fixed(program, found.values)) or found

    def _is_solved(self, outcome: Outcome) -> bool:
        return self._gap(outcome) <= self._settings.gap + 1e-9

    def _gap(self, outcome: Outcome) -> float:
        return min(max(outcome.objective - self._bound, 0.0) / max(abs(outcome.objective), 1e-9), 1.0)

    def _linear(self, program: Program) -> Outcome | None:
        if outcome := self.linear.solve(program):
            self._seconds += outcome.seconds
        return outcome
