"""From a day's series and opening state to the arrays that a day-ahead problem is solved for."""

from collections.abc import Sequence

import numpy as np

from scheduler.algebra.problem import new_inputs, open_from
from scheduler.algebra.stage import Stage
from scheduler.assets.commitment import status_inputs
from scheduler.assets.reserve import rule_inputs
from scheduler.assets.store import target_mwh
from scheduler.results import Array, Reserve, Scenarios, State, Table
from scheduler.system.system import Key, System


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
        **{(store.name, "target_mwh"): target_mwh(store) * at_end for store in system.stores},
        **status_inputs(system.units, opening, steps, stages[0].hours),
        **(rule_inputs(reserve, system) if reserve else {}),
    }
    arrays = [new_inputs(stages[0], 1, steps, known)]
    weights: list[Array | None] = [None]
    if scenarios:
        arrays.append(new_inputs(stages[1], len(scenarios.probabilities), steps, {**known, **scenarios.series}))
        weights.append(np.repeat(scenarios.probabilities, steps))
    for stage, array in zip(stages, arrays, strict=True):
        open_from(stage, array, slice(None, None, steps), opening)
    return arrays, weights
