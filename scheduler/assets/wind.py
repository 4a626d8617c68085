"""Wind farms."""

from collections.abc import Mapping

import numpy as np

from scheduler.algebra.stage import Role, Stage
from scheduler.results import Array
from scheduler.system.assets import WindFarm
from scheduler.system.system import Key


def add_wind_farm(stage: Stage, farm: WindFarm) -> None:
    """Available wind less spill (Turk et al., eq. 45). Above scenarios, only the nameplate limits it (eq. 4)."""
    available = farm.capacity_mw if stage.role is Role.FIRST else stage.input(farm, "available_mw")
    spill = stage.variable(farm, "spill_mw", upper=available)
    stage.inject("electricity", farm.node, stage.report(farm, "output_mw", available - spill))
    stage.reserves_mw["up"].append(spill)  # less wind would first reduce this spill
    stage.pay("electricity", "spill", farm.spill_cost_per_mwh * spill)


def total_wind_mw(series: Mapping[Key, Array]) -> Array:
    """What is available to all farms together."""
    return np.sum([values for (_, quantity), values in series.items() if quantity == "available_mw"], axis=0)
