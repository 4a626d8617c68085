"""Wind farms."""

from scheduler.algebra.stage import Role, Stage
from scheduler.system.assets import WindFarm


def add_wind_farm(stage: Stage, farm: WindFarm) -> None:
    """Available wind less spill (Turk et al., eq. 45). Above scenarios, only the nameplate limits it (eq. 4)."""
    available = farm.capacity_mw if stage.role is Role.FIRST else stage.input(farm, "available_mw")
    spill = stage.variable(farm, "spill_mw", upper=available)
    stage.inject("electricity", farm.node, stage.report(farm, "output_mw", available - spill))
    stage.reserves_mw["up"].append(spill)  # less wind would first reduce this spill
    stage.pay("electricity", "spill", farm.spill_cost_per_mwh * spill)
