"""RTS-GMLC as Egret's own parser reads it, in Egret's tight formulation with voltage angles, solved by HiGHS."""

import datetime as dt
import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from egret.models.unit_commitment import create_tight_unit_commitment_model
from egret.parsers.rts_gmlc.parser import create_ModelData
from pyomo.contrib.appsi.base import TerminationCondition
from pyomo.contrib.appsi.solvers import Highs

LOST_LOAD_PER_MWH = 10_000
LONG_AGO_HOURS = 1_000

logging.getLogger("pyomo.core").setLevel(logging.ERROR)  # it warns of how Egret declares its parameters


class Result(NamedTuple):
    objective: float
    bound: float
    solver_s: float

    @property
    def gap(self) -> float:
        return 1 - self.bound / self.objective


def read(source: Path, date: dt.date, hours: int) -> Any:
    """Changed only by what docs/rts-gmlc.md lists as assumed or left out."""
    start = dt.datetime.combine(date, dt.time())
    data = create_ModelData(str(source), start, start + dt.timedelta(hours=hours), t0_state={})
    system = data.data["system"]
    elements = data.data["elements"]
    system["load_mismatch_cost"] = LOST_LOAD_PER_MWH
    for holder in (system, *elements["area"].values()):
        for key in [key for key in holder if key.endswith("_requirement")]:
            del holder[key]
    for name, unit in list(elements["generator"].items()):
        if unit["unit_type"] == "SYNC_COND":
            del elements["generator"][name]
        elif unit["generator_type"] == "renewable":
            unit["p_min"] = 0.0
        else:
            _simplify(unit)
    return data


def _simplify(unit: dict[str, Any]) -> None:
    _, cold_start_mmbtu = unit["startup_fuel"][-1]
    unit["startup_fuel"] = [(unit["min_down_time"], cold_start_mmbtu)]
    unit["startup_capacity"] = unit["shutdown_capacity"] = unit["p_max"]
    is_on = unit["unit_type"] != "CT" and unit["pg"] > 0
    unit["initial_status"] = LONG_AGO_HOURS if is_on else -LONG_AGO_HOURS
    unit["initial_p_output"] = unit["p_min"] if is_on else 0.0


def build(data: Any) -> Any:
    return create_tight_unit_commitment_model(data, network_constraints="btheta_power_flow")


def fix_statuses(model: Any, statuses: Mapping[str, Sequence[float]]) -> None:
    """From the first hour on. Later hours stay free."""
    for name in model.ThermalGenerators:
        for hour, on in enumerate(statuses[name], start=1):
            model.UnitOn[name, hour].setlb(round(on))
            model.UnitOn[name, hour].setub(round(on))


def solve(model: Any, gap: float) -> Result:
    solver = Highs()
    solver.config.mip_gap = gap
    solver.config.load_solution = False
    solver.highs_options = {"threads": 1}
    results = solver.solve(model)
    assert results.termination_condition == TerminationCondition.optimal, results.termination_condition
    return Result(results.best_feasible_objective, results.best_objective_bound, solver._solver_model.getRunTime())
