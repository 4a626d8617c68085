"""The pipes' part of an opening state."""

import numpy as np

from scheduler.networks.stock import GAS_PIPES, HEAT_PIPES, J_PER_MWH
from scheduler.networks.water import Span, before_opening, parcels_of, shares
from scheduler.schema.base import Key
from scheduler.schema.networks import HeatNetwork, HeatPipe
from scheduler.schema.results import State
from scheduler.system.system import System

_SIDES = ("supply_c", "return_c")


def reopened_pipes(system: System, before: State, given: State) -> dict[Key, float]:
    """A temperature that is given fills its side of the pipe. The other side keeps its heat, evenly spread."""
    state: dict[Key, float] = {}
    for pipe in (*system.gas.packed, *system.heat.delayed):
        old, new = ({key: value for key, value in each.items() if key[0] == pipe.name} for each in (before, given))
        if new and isinstance(pipe, HeatPipe):
            means_k = zip(_SIDES, _means_k(system.heat, pipe, old), strict=True)
            old = {(pipe.name, side): system.heat.ground_c + mean_k for side, mean_k in means_k}
        state |= old | new
    return state


def pipe_levels(system: System, state: State) -> dict[Key, float]:
    """What each network holds in all."""
    heat = system.heat
    levels = {}
    if system.gas.packed:
        levels[GAS_PIPES.name, "level_mwh"] = sum(state[pipe.name, "linepack_mwh"] for pipe in system.gas.packed)
    if heat.delayed:
        kg_k = sum(pipe.water_kg_per_m * np.dot(pipe.lengths_m, _means_k(heat, pipe, state)) for pipe in heat.delayed)
        levels[HEAT_PIPES.name, "level_mwh"] = float(kg_k) * heat.water_heat_capacity_j_per_kg_k / J_PER_MWH
    return levels


def _means_k(network: HeatNetwork, pipe: HeatPipe, state: State) -> list[float]:
    """Of the water in the supply and the return pipe, above the ground's temperature."""
    water, inlets_c = before_opening([parcels_of(pipe, state)])
    cooling_per_h = 3600 * pipe.loss_w_per_m_k / (network.water_heat_capacity_j_per_kg_k * pipe.water_kg_per_m)
    held_kg = np.maximum(pipe.water_kg_per_m * np.array(pipe.lengths_m)[:, None], 1e-3)  # a side may have no length
    last_step = Span(*np.array([[-1.0], [0.0], [-1.0], [0.0]]))
    _, inside_kg = shares(water, last_step, held_kg, np.array(cooling_per_h))
    return [float(each) for each in (inside_kg / held_kg * (inlets_c[0].T - network.ground_c)).sum(axis=1)]
