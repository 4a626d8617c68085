"""Relax, verify, repair, on programmes that stay in the solver."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from scheduler.algebra.backends import Backend, create_backend
from scheduler.algebra.cells import Cells, Cuts, Indices, Law
from scheduler.algebra.conflict import describe_conflict
from scheduler.algebra.layout import Layout
from scheduler.algebra.program import Program
from scheduler.algebra.rounding import Rounder, held, is_whole, relaxed
from scheduler.algebra.stage import ENDS_DAY, HOURS_LEFT, MINUTE_OF_HOUR, PROBABILITY, Role, Stage
from scheduler.schema.base import Key
from scheduler.schema.errors import Infeasible, SchedulingError
from scheduler.schema.results import Array, SolveStats, State
from scheduler.schema.settings import SolverSettings

MAX_ROUNDS = 200
STATE_NOISE = 1e-6
COST_NOISE = 1e-7  # relative


@dataclass(frozen=True)
class Solution:
    cells: list[Cells]
    """One entry for each stage."""
    objective: float
    stats: SolveStats
    layout: Layout
    program: Program
    values: Array
    backend: Backend
    linear: Backend | None
    """A solver that holds the programme without its binaries."""

    def duals(self) -> Array:
        """Of every row, with the binaries held. Ask before the next solve."""
        backend, program = self.backend, self.program
        if program.integer.any():
            backend = self.linear or create_backend(backend.settings.model_copy(update={"time_limit_s": None}))
            if not backend.solve(held(program, self.values)):
                raise SchedulingError("the schedule does not hold with its binaries rounded; look for extreme numbers")
        return backend.duals() if len(program.cost) else np.zeros(len(program.row_lower))


def new_inputs(stage: Stage, copies: int, steps: int, series: Mapping[Key, Array | float]) -> Array:
    """A stage's inputs, with a row for each cell. A series has one value per step, or a row of them per scenario.

    The steps are one day, unless `series` gives the hours that are left of each step's own.
    """
    inputs: Array = np.zeros((copies, steps, len(stage.inputs)))
    inputs[..., 0] = 1
    step = np.arange(steps)
    clock = {
        HOURS_LEFT: step[::-1] * stage.hours,
        MINUTE_OF_HOUR: step * stage.hours % 1 * 60,
        ENDS_DAY: step == steps - 1,
        PROBABILITY: 1.0,
    }
    for key, values in {**clock, **series}.items():
        if key in stage.inputs:
            inputs[..., stage.inputs[key]] = values
    inputs = inputs.reshape(copies * steps, -1)
    stage.inputs.fill(inputs)
    for law in stage.laws:
        law.prepare(inputs)
    return inputs


def open_from(stage: Stage, inputs: Array, cells: slice | int, state: State) -> None:
    """Start `cells` from a state. What the state leaves out is free."""
    inputs[cells, stage.opens.index] = 1
    for key, carried in stage.states.items():
        lower, upper = carried.lower, carried.upper
        if key in state:
            if not lower - STATE_NOISE <= state[key] <= upper + STATE_NOISE:
                raise SchedulingError(
                    f"{key[0]}: the opening {key[1]} is {state[key]:g}; give a value from {lower:g} to {upper:g}"
                )
            lower = upper = min(max(state[key], lower), upper)
        inputs[cells, carried.opening_lower] = lower
        inputs[cells, carried.opening_upper] = upper


class Problem:
    """Stages over a number of steps, ready to be solved for any inputs."""

    def __init__(
        self, stages: Sequence[Stage], copies: Sequence[int], steps: Sequence[int], settings: SolverSettings
    ) -> None:
        self.stages, self.copies, self.steps, self.settings = stages, copies, steps, settings
        self._forms: dict[bool, tuple[Layout, Backend]] = {}
        committing = any(each.integer and each.switch is None for stage in stages for each in stage.variables)
        self._rounder = Rounder(settings) if committing and settings.formulation == "fast" else None
        self._tightens = any(law.tightens for stage in stages for law in stage.laws)
        self._cuts: list[tuple[int, Cuts]] = []
        self._copy_of_cell = [np.repeat(np.arange(count), length) for count, length in zip(copies, steps, strict=True)]

    def restart(self) -> None:
        """Forget every earlier solve, so that what follows does not depend on what went before."""
        self._cuts.clear()
        if self._rounder:
            self._rounder.restart()
        for _, backend in self._forms.values():
            backend.restart()

    def rehearse(self, inputs: Sequence[Array], weights: Sequence[Array | None]) -> None:
        """Solve a typical relaxation. After each restart, the solver begins from its basis."""
        if self.settings.formulation == "fast":
            layout, backend = self._form(exact=False)
            (self._rounder.linear if self._rounder else backend).anchor(relaxed(layout.program(inputs, weights)))

    def solve(
        self, inputs: Sequence[Array], weights: Sequence[Array | None], window: Indices | None = None
    ) -> Solution:
        """Only the steps in `window`, if given, need obey the laws. `inputs` is changed by the repairs."""
        watched: Indices | slice = slice(None) if window is None else window
        exact = as_printed = self.settings.formulation == "milp"
        for stage, given in zip(self.stages, inputs, strict=True):
            for switch in stage.switches if as_printed and stage.role is not Role.LATER else ():
                given[watched, switch] = 1
        rounding, seconds = False, 0.0
        cells: list[Cells] = []
        unrounded: list[float] = []  # the objective, round by round, before any commitment is rounded
        for round_number in range(MAX_ROUNDS):
            layout, backend = self._form(exact)
            program = self._with_cuts(layout, layout.program(inputs, weights))
            rounder = None if exact else self._rounder
            outcome = (backend.solve if not rounder else rounder.solve if rounding else rounder.relax)(program)
            if outcome and not rounder and not is_whole(program, outcome.values):  # what is nearly off must be off
                exactly = create_backend(self.settings).solve(held(program, outcome.values)) or outcome
                outcome = outcome._replace(values=exactly.values, objective=exactly.objective)
            if outcome is None:
                if self._cuts and not cells:  # cuts from earlier windows may exclude what this one needs
                    self.restart()
                    return self.solve(inputs, weights, window)
                if not self._retreat(cells):
                    raise Infeasible(describe_conflict(layout, program, 0 if window is None else window[0]))
            else:
                seconds += outcome.seconds
                unrounded += [] if rounding else [outcome.objective]
                rise = max(unrounded[-1] - unrounded[0], 0.0) / max(abs(unrounded[0]), 1.0)
                by_stage = zip(layout.values(outcome.values), inputs, self._copy_of_cell, strict=True)
                cells = [Cells(values[watched], given[watched], copy[watched]) for values, given, copy in by_stage]
                # With no binaries or cuts brought in, only a search for heat flows that went astray raises the cost.
                astray = rise > COST_NOISE and not self._cuts and exact == as_printed and not self._tightens
                if not (self._repair(cells, round_number) or (astray and self._retreat(cells))):
                    if not rounder or rounding or is_whole(program, outcome.values):
                        cut_gap = rise if self._cuts else 0.0
                        stats = SolveStats(int(not outcome.optimal), outcome.gap, seconds, round_number + 1, cut_gap)
                        linear = rounder.linear if rounder else None
                        return Solution(
                            cells, outcome.objective, stats, layout, program, outcome.values, backend, linear
                        )
                    rounding = True  # only now, as repairs are found more cheaply in the relaxation
            exact = self._adopt(cells, inputs, watched) or exact
        raise SchedulingError(
            f"the gas or heat equations still fail after {MAX_ROUNDS} rounds; "
            "try system.gas.flow_law: piecewise or system.heat.flow: fixed"
        )

    def _form(self, exact: bool) -> tuple[Layout, Backend]:
        if exact not in self._forms:
            self._forms[exact] = Layout(self.stages, self.copies, self.steps, exact), create_backend(self.settings)
        return self._forms[exact]

    def _repair(self, cells: Sequence[Cells], round_number: int) -> bool:
        laws = [(law, each) for stage, each in zip(self.stages, cells, strict=True) for law in _laws(stage)]
        return sum(law.repair(each, round_number) for law, each in laws) > 0

    def _adopt(self, cells: Sequence[Cells], inputs: Sequence[Array], watched: Indices | slice) -> bool:
        """Take over what the laws changed, and say whether any switch is on."""
        for number, (given, each) in enumerate(zip(inputs, cells, strict=True)):
            given[watched] = each.inputs
            place = np.arange(len(given))[watched]
            self._cuts += [(number, cuts._replace(cells=place[cuts.cells])) for cuts in each.cuts]
            each.cuts.clear()
        return any(given[:, stage.switches].any() for stage, given in zip(self.stages, inputs, strict=True))

    def _retreat(self, cells: Sequence[Cells]) -> bool:
        if not sum(law.retreat(each) for stage, each in zip(self.stages, cells, strict=False) for law in _laws(stage)):
            return False
        self.restart()
        return True

    def _with_cuts(self, layout: Layout, program: Program) -> Program:
        if not self._cuts:
            return program
        columns = [layout.blocks[number].columns[np.ix_(cuts.cells, cuts.variables)] for number, cuts in self._cuts]
        starts = np.cumsum([0, *(len(row) for block in columns for row in block)])
        slopes = np.concatenate([cuts.slopes for _, cuts in self._cuts], axis=None)
        rows = sparse.csr_array(
            (slopes, np.concatenate(columns, axis=None), starts), shape=(len(starts) - 1, layout.shape[1])
        )
        rows.eliminate_zeros()
        return program.with_rows(rows, np.concatenate([cuts.upper for _, cuts in self._cuts]))


def _laws(stage: Stage) -> list[Law]:
    return [law for law in stage.laws if law.repairs_later_days or stage.role is not Role.LATER]
