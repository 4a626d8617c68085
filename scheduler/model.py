"""Puts a system's assets and networks together into one stage."""

from scheduler.algebra.stage import Role, Stage
from scheduler.assets.commitment import opening_status
from scheduler.assets.demand import add_demand
from scheduler.assets.gas_source import add_gas_source
from scheduler.assets.grid_connection import add_grid_connection
from scheduler.assets.store import add_store
from scheduler.assets.unit import add_unit
from scheduler.assets.wind import add_wind_farm
from scheduler.networks.balance import add_balances
from scheduler.networks.electricity import add_grid
from scheduler.networks.gas import add_gas_network
from scheduler.networks.heat import add_heat_network
from scheduler.results import State
from scheduler.settings import SolverSettings
from scheduler.system.system import System


def build_stage(
    system: System, role: Role, step_minutes: int, settings: SolverSettings, first: Stage | None = None
) -> Stage:
    stage = Stage(role, step_minutes / 60, first)
    for demand in system.demands:
        add_demand(stage, demand, system)
    for farm in system.wind_farms:
        add_wind_farm(stage, farm)
    for unit in system.units:
        add_unit(stage, unit, system)
    for source in system.gas_sources:
        add_gas_source(stage, source)
    for store in system.stores:
        add_store(stage, store)
    for connection in system.grid_connections:
        add_grid_connection(stage, connection)
    add_grid(stage, system.electricity)
    add_gas_network(stage, system.gas, as_printed=settings.formulation == "milp")
    add_heat_network(stage, system)
    add_balances(stage, system)
    return stage


def opening_state(system: System) -> State:
    """The state before the first day, as the config gives it."""
    state = {(store.name, "level_mwh"): store.opening_mwh for store in system.stores}
    state |= {(demand.name, "backlog_mwh"): 0.0 for demand in system.demands if demand.shift}
    for unit in system.units:
        state |= opening_status(unit)
        output_mw = 0.0 if state.get((unit.name, "on")) == 0 else unit.opening_mw
        if output_mw is not None and (unit.ramp_up_mw_per_h or unit.ramp_down_mw_per_h):
            state[unit.name, "output_mw"] = output_mw
    return state
