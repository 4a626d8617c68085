"""What a day-ahead problem is solved for, and the arrays that it becomes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from scheduler.algebra.problem import new_inputs, open_from
from scheduler.algebra.stage import HOURS_LEFT, PROBABILITY, Role, Stage
from scheduler.planning.terminal_values import TIE
from scheduler.schema.base import Key
from scheduler.schema.results import Array, Later, Reserve, Risk, Scenarios, State, Table
from scheduler.system.ramping_reserve import SURPRISE_KEYS, loosen_opening, within_reach
from scheduler.system.reserve_rule import rule_inputs
from scheduler.system.slack_penalties import weigh_slacks
from scheduler.system.system import System


@dataclass(frozen=True)
class Task:
    inputs: Table
    opening: State
    scenarios: Scenarios | None = None
    reserve: Reserve | None = None
    """Applies without scenarios, as `risk` and `surprise_mw` do with them."""
    risk: Risk | None = None
    later: Later | None = None
    surprise_mw: Array | None = None
    cleared_mw: Mapping[str, Array] = field(default_factory=dict)
    """The nominations that the auction has settled, by grid connection."""
    closing: Mapping[Key, float] | None = None
    """Inputs that value the last step in place of the stores' targets."""

    @property
    def probabilities(self) -> Array:
        return self.scenarios.probabilities if self.scenarios else np.ones(1)


def stage_inputs(system: System, stages: Sequence[Stage], task: Task) -> tuple[list[Array], list[Array | None]]:
    """For each stage, its inputs in every cell, and the weight of each cell's costs."""
    steps, scenarios, later = len(task.inputs.matrix), task.scenarios, task.later
    known = _over_the_horizon(system, task, stages[0].hours)
    arrays: list[Array] = []
    weights: list[Array | None] = []
    for stage in stages:
        own = slice(steps, None) if stage.role is Role.LATER else slice(steps)
        given: dict[Key, Array | float] = {key: values[own] for key, values in known.items()}
        chances, length = np.ones(1), steps
        if later and stage.role is Role.LATER:
            given[HOURS_LEFT], length = later.hours_left, len(later.hours_left)
            given |= rule_inputs(_later_reserve(task.reserve, later), system) if task.reserve or scenarios else {}
        elif scenarios and stage.role is not Role.FIRST:
            chances = scenarios.probabilities
            given |= {**scenarios.series, PROBABILITY: chances[:, None]}
            if task.surprise_mw is not None:
                course = {**task.inputs, **scenarios.series}
                given |= zip(
                    SURPRISE_KEYS, within_reach(task.surprise_mw[:, :1], system.uncertain_series(), course), strict=True
                )
        elif task.reserve:
            given |= rule_inputs(task.reserve, system)
        arrays.append(new_inputs(stage, len(chances), length, given))
        weights.append(np.repeat(chances, steps) if len(chances) > 1 else None)
        if stage.role is not Role.LATER:
            open_from(stage, arrays[-1], slice(None, None, steps), task.opening)
        if scenarios and stage.wary:
            surplus_mw = system.power_errors_mw(task.inputs, scenarios)[:, 0]
            loosen_opening(stage, arrays[-1][::steps], system, task.opening, surplus_mw)
        for law in stage.laws:
            law.open(arrays[-1], length, None if stage.role is Role.LATER else task.opening)
    weigh_slacks(stages, arrays)
    return arrays, weights


def _over_the_horizon(system: System, task: Task, step_hours: float) -> dict[Key, Array]:
    inputs, later = task.inputs, task.later
    whole = (
        Table(
            inputs.columns,
            np.vstack(
                [inputs.matrix, np.column_stack([later.inputs.matrix[:, :0], *(later.inputs[key] for key in inputs)])]
            ),
        )
        if later
        else inputs
    )
    step, steps = np.arange(len(whole.matrix)), len(inputs.matrix)
    known = {**whole, **{key: value * (step == step[-1]) for key, value in (task.closing or _targets(system)).items()}}
    if later:  # where it costs the same, a store is not drawn down today on the promise of refilling it later
        for key, value in _targets(system).items():
            known[key] = known[key] + (step == steps - 1) * (value if key[1].endswith("aim") else min(value, TIE / 2))
    for name, cleared_mw in task.cleared_mw.items():
        known |= {
            (name, "has cleared"): 1.0 * (step < steps),
            (name, "cleared"): np.pad(cleared_mw, (0, len(step) - steps)),
        }
    for asset in system.assets:
        known |= asset.day_inputs(task.opening, whole, step_hours)
    return known


def _targets(system: System) -> dict[Key, float]:
    closing: dict[Key, float] = {}
    for (name, quantity), each in system.states().items():
        if each.target is not None:
            closing |= {(name, f"{quantity} aim"): each.target, (name, f"{quantity} kink"): each.worth}
    return closing


def _later_reserve(reserve: Reserve | None, later: Later) -> Reserve:
    """Tomorrow's rule day after day, or more where the outlook's own doubt is greater."""
    reserve = reserve or Reserve(np.zeros(1), np.zeros(1))
    up_mw, down_mw = (np.resize(each, len(later.doubt_mw)) for each in (reserve.up_mw, reserve.down_mw))
    return replace(reserve, up_mw=np.maximum(up_mw, later.doubt_mw), down_mw=down_mw)
