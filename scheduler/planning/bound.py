"""A lower bound on the cost of any policy: a whole period solved at once, with hindsight."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scheduler.algebra.backends import create_backend
from scheduler.algebra.cells import Cells
from scheduler.algebra.expression import InputKey
from scheduler.algebra.inputs import new_inputs, open_from
from scheduler.algebra.layout import Layout
from scheduler.algebra.reading import Reader, add_costs
from scheduler.algebra.rounding import relaxed
from scheduler.algebra.stage import HOURS_LEFT, Role, Terminal
from scheduler.schema.base import NOTICEABLE_MW
from scheduler.schema.errors import OutOfTime
from scheduler.schema.results import Array, Table
from scheduler.schema.settings import SolverSettings
from scheduler.system.model import build_stage, opening_state, stock_adjustment
from scheduler.system.system import System

MAX_VARIABLES = 1_000_000
MAX_BINARIES = 400
TIME_LIMIT_S = 300.0


class Bound(NamedTuple):
    adjusted_cost: float | None
    """None where it could not be found."""
    notes: tuple[str, ...]
    """What was relaxed, or why there is no bound."""


def solve_bound(system: System, step_minutes: int, settings: SolverSettings, days: Sequence[Table]) -> Bound:
    """`days` are the inputs as they turned out. Every slack and breach is free to use at its price."""
    stage = build_stage(system, Role.BOUND, step_minutes, settings)
    whole = Table(days[0].columns, np.vstack([day.matrix for day in days]))
    steps = len(whole.matrix)
    opening = opening_state(system)
    per_step = sum(each.switch is None for each in stage.variables)
    if per_step * steps > MAX_VARIABLES:
        fitting = MAX_VARIABLES * len(days) // (per_step * steps)
        return Bound(None, (f"it would take {per_step * steps:,} variables; run {fitting} days or fewer",))
    series: dict[InputKey, Array] = {
        **whole,
        HOURS_LEFT: np.concatenate([np.arange(len(day.matrix))[::-1] for day in days]) * stage.hours,
    }
    states = system.states()
    series |= {(key, Terminal.VALUE): states[key].stock_value * (np.arange(steps) == steps - 1) for key in stage.states}
    for asset in system.assets:
        series |= asset.day_inputs(opening, whole, stage.hours)
    inputs = new_inputs(stage, 1, steps, series)
    open_from(stage, inputs, 0, opening)
    for memory in stage.hooks.memories:
        memory.open(inputs, steps, opening)
    layout = Layout([stage], [1], [steps], exact=False)
    program = layout.program([inputs], [None])
    fractional = program.integer.sum() > MAX_BINARIES
    limit_s = settings.time_limit_s or TIME_LIMIT_S
    try:
        outcome = create_backend(settings.model_copy(update={"time_limit_s": limit_s})).solve(
            relaxed(program) if fractional else program
        )
    except OutOfTime:
        return Bound(
            None, (f"the solver did not finish in {limit_s:g} s; run fewer days, or raise solver.time_limit_s",)
        )
    if outcome is None or outcome.gap >= 1:
        return Bound(None, ("the solver found none; run fewer days",))
    cells = Cells(layout.values(outcome.values)[0], inputs, np.zeros(steps, dtype=np.intp))
    reader = Reader(stage)
    cost = sum(add_costs(reader.committed_costs(cells), reader.costs(cells, np.ones(1))).values())
    cost += stock_adjustment(system, reader.state(cells.values[-1])) - outcome.gap * abs(outcome.objective)
    used_mw = cells.values[:, [each.variable for each in stage.slacks.values()]].max(initial=0.0)
    relaxations = {
        "units may be partly on": fractional,
        "a lossy store may charge and discharge at once": any(
            each.charge_efficiency * each.discharge_efficiency < 1 for each in system.stores
        ),
        "gas pressures are not limited": (system.gas.pipes or system.gas.compressors) and not system.gas.packed,
        "gas flows with no fall in pressure": system.gas.packed,
        "heat pipes carry energy at their minimum loss": system.heat.pipes and system.heat.flow != "fixed",
        "it bets on the imbalance prices": any(each.imbalance_price_per_mwh for each in system.grid_connections),
        "slacks are used wherever they pay": used_mw > NOTICEABLE_MW,
    }
    return Bound(cost, tuple(words for words, applies in relaxations.items() if applies))
