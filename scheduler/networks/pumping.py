"""The power that it takes to push water through the heat pipes."""

from math import pi, sqrt

import numpy as np

from scheduler.schema.networks import WATER_KG_PER_M3, HeatNetwork, HeatPipe
from scheduler.schema.results import Array

FRICTION_FACTOR = 0.02
PUMP_EFFICIENCY = 0.7
DESIGN_M_PER_S = 2.0  # at `max_flow_kg_s`, in a pipe without a diameter
UNPRICED_SHARE = 0.01
"""Without a price, pumping is penalised at this share of the value of lost load, so that no flow grows for nothing."""


def pumping_mw_at_one_kg_s(network: HeatNetwork) -> Array:
    """For each pipe pair, by Darcy and Weisbach. The power rises with the cube of the flow."""
    diameters_m = np.array([_diameter_m(pipe) for pipe in network.pipes])
    lengths_m = np.array([sum(pipe.lengths_m) for pipe in network.pipes])
    return 8 * FRICTION_FACTOR * lengths_m / (pi**2 * WATER_KG_PER_M3**2 * diameters_m**5 * PUMP_EFFICIENCY) / 1e6


def _diameter_m(pipe: HeatPipe) -> float:
    return pipe.diameter_m or sqrt(4 / pi * pipe.max_flow_kg_s / (WATER_KG_PER_M3 * DESIGN_M_PER_S))
