"""From a day's series and opening state to the arrays that a day-ahead problem is solved for."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from scheduler.algebra.problem import new_inputs, open_from
from scheduler.algebra.stage import HOURS_LEFT, PROBABILITY, Role, Stage
from scheduler.emergency import weigh_slacks
from scheduler.guide import TIE
from scheduler.reserve_rule import rule_inputs
from scheduler.results import Array, Later, Reserve, Scenarios, State, Table
from scheduler.schema.base import Key
from scheduler.system import System
from scheduler.wariness import SURPRISE_KEYS, within_reach


def stage_inputs(
    system: System,
    stages: Sequence[Stage],
    inputs: Table,
    opening: State,
    scenarios: Scenarios | None = None,
    reserve: Reserve | None = None,
    later: Later | None = None,
    closing: Mapping[Key, float] | None = None,
    surprise_mw: Array | None = None,
) -> tuple[list[Array], list[Array | None]]:
    """For each stage, its inputs in every cell, and the weight of each cell's costs.

    `closing` replaces the stores' targets by the inputs of another way to value the last step.
    """
    steps = len(inputs.matrix)
    whole = Table(inputs.columns, np.vstack([inputs.matrix, later.inputs.matrix])) if later else inputs
    at_end = np.arange(len(whole.matrix)) == len(whole.matrix) - 1
    known = {**whole, **{key: value * at_end for key, value in (closing or _targets(system)).items()}}
    if later:  # where it costs the same, a store is not drawn down today on the promise of refilling it later
        tonight = np.arange(len(at_end)) == steps - 1
        for key, value in _targets(system).items():
            known[key] = known[key] + tonight * (value if key[1].endswith("aim") else min(value, TIE / 2))
    for asset in system.assets:
        known |= asset.day_inputs(opening, whole, stages[0].hours)
    arrays: list[Array] = []
    weights: list[Array | None] = []
    for stage in stages:
        own = slice(steps, None) if stage.role is Role.LATER else slice(steps)
        given: dict[Key, Array | float] = {key: values[own] for key, values in known.items()}
        chances = scenarios.probabilities if scenarios and stage.role is Role.SCENARIO else np.ones(1)
        if later and stage.role is Role.LATER:
            given[HOURS_LEFT] = later.hours_left
            given |= rule_inputs(_later_reserve(reserve, later), system) if reserve or scenarios else {}
        elif scenarios and stage.role is Role.SCENARIO:
            given |= {**scenarios.series, PROBABILITY: chances[:, None]}
            if surprise_mw is not None:
                course = {**inputs, **scenarios.series}
                given |= zip(
                    SURPRISE_KEYS, within_reach(surprise_mw[:, :1], system.uncertain_series(), course), strict=True
                )
        elif reserve:
            given |= rule_inputs(reserve, system)
        arrays.append(new_inputs(stage, len(chances), len(at_end[own]), given))
        weights.append(np.repeat(chances, steps) if len(chances) > 1 else None)
        if stage.role is not Role.LATER:
            open_from(stage, arrays[-1], slice(None, None, steps), opening)
    weigh_slacks(stages, arrays)
    return arrays, weights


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
