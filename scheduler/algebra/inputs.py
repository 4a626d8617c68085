"""The numbers that a stage is solved for: an array with a row for each cell and a column for each input."""

from collections.abc import Mapping, Sequence

import numpy as np

from scheduler.algebra.expression import ONE, InputKey
from scheduler.algebra.stage import ENDS_DAY, HOURS_LEFT, MINUTE_OF_HOUR, PROBABILITY, Stage, Terminal
from scheduler.schema.base import Key
from scheduler.schema.errors import SchedulingError
from scheduler.schema.results import Array, State
from scheduler.schema.terminal_value import TerminalValue

STATE_NOISE = 1e-6

Given = Mapping[InputKey, Array | float]
"""Each input is a number, a value for each step, or a row of them for each scenario."""


def new_inputs(stage: Stage, copies: int, steps: int, given: Given) -> Array:
    """The steps are one day, unless `given` has the hours that are left of each step's own."""
    _require_taken([stage], given)
    if missing := stage.required_inputs - given.keys():
        raise LookupError(f"these inputs are needed, and not given: {sorted(missing)}")
    step = np.arange(steps)
    clock: Given = {
        HOURS_LEFT: step[::-1] * stage.hours,
        MINUTE_OF_HOUR: step * stage.hours % 1 * 60,
        ENDS_DAY: (step == steps - 1).astype(float),
        PROBABILITY: 1.0,
    }
    inputs: Array = np.zeros((copies, steps, len(stage.inputs)))
    inputs[..., ONE] = 1
    for key, values in {**clock, **given}.items():
        inputs[..., stage.inputs[key]] = values
    inputs = inputs.reshape(copies * steps, -1)
    stage.inputs.fill(inputs)
    for rule in stage.hooks.input_rules:
        rule(inputs)
    return inputs


def share_out(stages: Sequence[Stage], given: Mapping[InputKey, Array]) -> list[dict[InputKey, Array]]:
    """For each stage, the inputs that it takes. One that no stage takes is an error."""
    _require_taken(stages, given)
    return [{key: values for key, values in given.items() if key in stage.inputs} for stage in stages]


def terminal_inputs(values: Mapping[Key, TerminalValue]) -> dict[InputKey, Array]:
    """The caller puts them into the cells where the states are valued."""
    inputs: dict[InputKey, Array] = {}
    for key, value in values.items():
        inputs[key, Terminal.LAST_SLOPE] = value.slopes[..., -1]
        for number in range(value.breakpoints.shape[-1]):
            inputs[(key, number), Terminal.BREAKPOINT] = value.breakpoints[..., number]
            inputs[(key, number), Terminal.SLOPE_CHANGE] = value.slopes[..., number] - value.slopes[..., number + 1]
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


def _require_taken(stages: Sequence[Stage], given: Given) -> None:
    unknown = set(given).difference(*(stage.inputs for stage in stages))
    if unknown:
        raise LookupError(f"no stage takes these inputs: {sorted(map(str, unknown))}")
