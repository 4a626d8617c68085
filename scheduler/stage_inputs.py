"""From a day's series and opening state to the arrays that a day-ahead problem is solved for."""

from collections.abc import Sequence

import numpy as np

from scheduler.algebra.problem import new_inputs, open_from
from scheduler.algebra.stage import Stage
from scheduler.emergency import weigh_slacks
from scheduler.model import targets
from scheduler.reserve_rule import rule_inputs
from scheduler.results import Array, Reserve, Scenarios, State, Table
from scheduler.schema.base import Key
from scheduler.system import System


def stage_inputs(
    system: System,
    stages: Sequence[Stage],
    inputs: Table,
    opening: State,
    scenarios: Scenarios | None = None,
    reserve: Reserve | None = None,
) -> tuple[list[Array], list[Array | None]]:
    """For each stage, its inputs in every cell, and the weight of each cell's costs."""
    steps = len(inputs.matrix)
    at_end = np.arange(steps) == steps - 1
    known: dict[Key, Array | float] = {
        **inputs,
        **{(name, f"{quantity} target"): value * at_end for (name, quantity), value in targets(system).items()},
        **(rule_inputs(reserve, system) if reserve else {}),
    }
    for asset in system.assets:
        known |= asset.day_inputs(opening, inputs, stages[0].hours)
    arrays = [new_inputs(stages[0], 1, steps, known)]
    weights: list[Array | None] = [None]
    if scenarios:
        arrays.append(new_inputs(stages[1], len(scenarios.probabilities), steps, {**known, **scenarios.series}))
        weights.append(np.repeat(scenarios.probabilities, steps))
    for stage, array in zip(stages, arrays, strict=True):
        open_from(stage, array, slice(None, None, steps), opening)
    weigh_slacks(stages, arrays)
    return arrays, weights
