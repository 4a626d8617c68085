"""Plans a day of a small system, replays it, and has the independent checker pass it."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import yaml

from scheduler import Schedule
from scheduler.checker import Checker
from scheduler.dispatch.dispatcher import Dispatcher
from scheduler.planning.planner import Planner
from scheduler.planning.task import Task
from scheduler.schema.results import Dispatch, Scenarios, Table
from scheduler.schema.settings import SolverSettings
from scheduler.system.model import opening_state
from scheduler.system.system import System

GAS = {"name": "well", "max_mw": 1000, "price_per_mwh": 10}
# On GAS, a MWh of power burns 20 worth of fuel and comes with a MWh of heat.
CHP = {"name": "chp", "max_mw": 100, "electric_efficiency": 0.5, "heat_efficiency": 0.5}
WIND = {"name": "wind", "capacity_mw": 100}


class Day(NamedTuple):
    schedule: Schedule
    dispatch: Dispatch
    residuals: dict

    def __call__(self, owner, quantity):
        return self.dispatch.values[owner, quantity].tolist()

    @property
    def cost(self):
        return sum(self.dispatch.costs.values())


def demand(carrier, demand_mw, node="main", name="load"):
    return {"name": name, "carrier": carrier, "node": node, "demand_mw": demand_mw}


def branch(start, end, **keys):
    return {"name": start + end, "from_node": start, "to_node": end} | keys


# A trickle cannot get through this pipe warm, whatever runs.
COLD_PIPE = {
    "heat": {
        "nodes": ["a", "b"],
        "pipes": [branch("a", "b", length_m=9000, loss_w_per_m_k=1, max_flow_kg_s=1)],
        "return_min_c": 10,
    }
}


def power_system(demand_mw, **chp):
    """Wind and a CHP whose heat is thrown away for nothing."""
    return {
        "heat": {"dumped_cost_per_mwh": 0},
        "demands": [demand("electricity", demand_mw)],
        "wind_farms": [WIND],
        "chp": [CHP | chp],
        "gas_sources": [GAS],
    }


def generator(name, cost_per_mwh, max_mw=10, **keys):
    return {"name": name, "cost_per_mwh": cost_per_mwh, "max_mw": max_mw} | keys


def supplied(demand_mw, *generators, **parts):
    """Wind and generators on one bus."""
    return {"demands": [demand("electricity", demand_mw)], "wind_farms": [WIND], "generators": generators} | parts


def paper_system():
    return yaml.safe_load((Path(__file__).parents[2] / "configs/paper.yaml").read_text(encoding="utf-8"))["system"]


def inputs(system, steps, given):
    """`given` replaces an asset's series by its name or key. There is no wind unless it is given."""
    series = {
        key: each.profile.convert(each.profile.daily or each.profile.constant or 0)
        for key, each in system.series().items()
    }
    columns = [np.resize(given.get(key, given.get(key[0], values)), steps) for key, values in series.items()]
    return Table(list(series), np.array(columns, dtype=float).reshape(len(series), steps).T)


def plan(spec, steps=1, given=None, *, winds=None, minutes=60, opening=None, reserve=None, risk=None, **solver):
    """`winds` is a list of (probability, course of every farm)."""
    system, scenarios = System.model_validate(spec), None
    if winds:
        courses = np.array([np.resize(course, steps) for _, course in winds], dtype=float)
        series = {(farm.name, "available_mw"): courses for farm in system.wind_farms}
        scenarios = Scenarios(series, np.array([probability for probability, _ in winds]))
    forecast = inputs(system, steps, given or {})
    planner = Planner(system, minutes, SolverSettings(**{"gap": 0.0} | solver), typical=forecast)
    return planner.plan(Task(forecast, opening or opening_state(system), scenarios, reserve, risk))


def replay(spec, steps=1, given=None, *, measured=None, minutes=60, opening=None, lookahead=None, **keys):
    schedule = plan(spec, steps, given, minutes=minutes, opening=opening, **keys)
    solver = {key: value for key, value in keys.items() if key not in ("winds", "reserve", "risk")}
    system, settings, given = System.model_validate(spec), SolverSettings(**{"gap": 0.0} | solver), given or {}
    actual, opening = inputs(system, steps, given | (measured or {})), opening or opening_state(system)
    dispatcher = Dispatcher(system, minutes, settings, lookahead or steps, steps, error_half_life_hours=4.5)
    dispatcher.open_day(inputs(system, steps, given), schedule, opening)
    for step in range(steps):
        dispatcher.step({key: actual[key][step] for key in actual if key[1] == "available_mw"})
    dispatch = dispatcher.close_day()
    residuals = Checker(system, minutes, settings).check(actual, schedule.commitments, opening, dispatch)
    return Day(schedule, dispatch, residuals)
