"""Room for a lull that nobody foresees. A look-ahead or a scenario knows its course, and would ramp just in time."""

from collections.abc import Mapping

import numpy as np

from scheduler.algebra.expression import total
from scheduler.algebra.stage import Stage
from scheduler.schema.base import Key
from scheduler.schema.networks import Node
from scheduler.schema.results import Array, State
from scheduler.schema.series import SeriesSpec
from scheduler.system.system import System

EDGES = (0.0, 0.005, 0.03, 0.15)
"""The worst surprises, in slices by their chance. Falling short of each weighs that chance of losing the load."""
WARY_HOURS = 6
_OWNER = Node(name="lull")
SURPRISE_KEYS = [(_OWNER.name, f"surprise {number}") for number in range(1, len(EDGES))]


def has_slow_units(system: System) -> bool:
    """Without a ramp limit, whatever could answer a lull does so at once."""
    return any(unit.ramps and "electricity_node" in dict(unit) for unit in system.units)


def add_wariness(stage: Stage) -> None:
    room = total(stage.reserves_mw["up"])
    lost_load = stage.networks["electricity"].unserved_cost_per_mwh
    for (_, name), chance in zip(SURPRISE_KEYS, np.diff(EDGES), strict=True):
        shortfall = stage.variable(_OWNER, f"beyond {name}", report=False)
        stage.require(_OWNER, name, room + shortfall >= stage.input(_OWNER, name, report=False))
        stage.steer(stage.hours * chance * lost_load * shortfall)


def loosen_opening(stage: Stage, first_cells: Array, system: System, opening: State, surplus_mw: Array) -> None:
    """A scenario that opens on a lull has had it since the evening, so running units may already have answered it.

    Held at their projected output, they would get no band wide enough, and real time would have to shed to meet it.
    """
    for unit in system.units:
        carried = stage.states.get((unit.name, "output_mw"))
        if carried and "electricity_node" in dict(unit) and opening.get((unit.name, "on"), 1):
            for column, sign in ((carried.opening_lower, -1), (carried.opening_upper, 1)):
                first_cells[:, column] = np.clip(first_cells[:, column] + sign * np.abs(surplus_mw), 0.0, carried.upper)


def within_reach(surprise_mw: Array, series: Mapping[Key, SeriesSpec], course: Mapping[Key, Array]) -> Array:
    """No more wind can fail than is blowing."""
    uncertain = {key: each for key, each in series.items() if each.carrier == "electricity" and each.measure.supplies}
    if any(each.measure.supplies < 0 for each in uncertain.values()):
        return surprise_mw
    return np.minimum(surprise_mw, sum(course[key] for key in uncertain))
