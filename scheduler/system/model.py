"""Puts a system's assets and networks together into one stage."""

from scheduler.algebra.stage import Role, Stage
from scheduler.networks.balance import add_balances
from scheduler.networks.electricity import add_grid
from scheduler.networks.gas import add_gas_network
from scheduler.networks.heat import add_heat_network
from scheduler.schema.base import CARRIERS
from scheduler.schema.results import State
from scheduler.schema.settings import SolverSettings
from scheduler.system.ramping_reserve import add_wariness
from scheduler.system.system import CO2, System


def stage_of_assets(
    system: System, role: Role = Role.REAL, step_minutes: int = 60, first: Stage | None = None, wary: bool = False
) -> Stage:
    networks = {carrier: system.network(carrier) for carrier in CARRIERS}
    stage = Stage(role, step_minutes / 60, networks, system.breach_cost_per_mwh, first)
    stage.wary = wary
    stage.co2_price_per_t = stage.value(CO2, "co2_price_per_t", system.co2_price_per_t)
    for asset in system.assets:
        asset.add_to(stage)
    return stage


def build_stage(
    system: System,
    role: Role,
    step_minutes: int,
    settings: SolverSettings,
    first: Stage | None = None,
    wary: bool = False,
) -> Stage:
    stage = stage_of_assets(system, role, step_minutes, first, wary)
    if role is Role.FIRST:
        stage.keep_only_commitments()
        return stage
    add_grid(stage, system.electricity)
    add_gas_network(stage, system, as_printed=settings.formulation == "milp")
    add_heat_network(stage, system)
    add_balances(stage)
    if wary:
        add_wariness(stage)
    return stage


def opening_state(system: System) -> State:
    """The state before the first day, as the config gives it."""
    return {key: each.opening for key, each in system.states().items() if each.opening is not None}


def stock_adjustment(system: System, closing: State) -> float:
    """What it would cost to bring the stores back to where the run began. It is added once to a policy's total."""
    states = system.states().items()
    return sum((((each.opening or 0.0) - closing[key]) * each.worth for key, each in states if each.worth), 0.0)
