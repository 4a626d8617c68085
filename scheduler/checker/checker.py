"""Runs every family of rules over one day."""

from scheduler.checker.assets import check_demand, check_store, check_wind_farm
from scheduler.checker.costs import check_costs
from scheduler.checker.day import Day
from scheduler.checker.electricity import GridRules
from scheduler.checker.gas import GasRules
from scheduler.checker.heat import HeatRules
from scheduler.checker.nodes import check_balance, check_slacks
from scheduler.checker.records import check_closing, check_given
from scheduler.checker.trade import check_gas_source, check_grid_connection
from scheduler.checker.units import (
    check_chp,
    check_gas_boiler,
    check_generator,
    check_power_to_gas,
    check_power_to_heat,
)
from scheduler.results import Dispatch, State, Table
from scheduler.settings import SolverSettings
from scheduler.system.base import CARRIERS
from scheduler.system.system import System


class Checker:
    """Checks dispatches of one system. Build it once and use it for every day."""

    def __init__(self, system: System, step_minutes: int, settings: SolverSettings) -> None:
        self._system = system
        self._step_hours = step_minutes / 60
        self._grid = GridRules(system.electricity)
        self._gas = GasRules(system.gas, settings)
        self._heat = HeatRules(system.heat, system.heat_roles())
        self._nodes = [(carrier, node) for carrier in CARRIERS for node in system.node_names(carrier)]

    def check(self, inputs: Table, commitments: Table, opening: State, dispatch: Dispatch) -> dict[str, float]:
        """The largest residual of each kind. Raises `CheckFailed` at the first rule that is broken."""
        day = Day(self._step_hours, inputs, commitments, opening, dispatch.values)
        check_given(day, dispatch.opening)
        self._check_assets(day)
        self._check_networks(day)
        check_closing(day, dispatch.closing)
        check_costs(day, dispatch.costs)
        return day.residuals

    def _check_assets(self, day: Day) -> None:
        system = self._system
        for demand in system.demands:
            check_demand(day, demand)
        for farm in system.wind_farms:
            check_wind_farm(day, farm)
        for source in system.gas_sources:
            check_gas_source(day, source)
        for grid in system.grid_connections:
            check_grid_connection(day, grid)
        for store in system.stores:
            check_store(day, store)
        for chp in system.chp:
            check_chp(day, chp, system.breach_cost_per_mwh)
        for converter in system.power_to_gas:
            check_power_to_gas(day, converter, system.breach_cost_per_mwh)
        for generator in system.generators:
            check_generator(day, generator, system.breach_cost_per_mwh)
        for boiler in system.gas_boilers:
            check_gas_boiler(day, boiler, system.breach_cost_per_mwh)
        for heater in system.heat_pumps + system.electric_boilers:
            check_power_to_heat(day, heater, system.breach_cost_per_mwh)

    def _check_networks(self, day: Day) -> None:
        """Comes after the assets, which record what they put into each node."""
        for carrier, node in self._nodes:
            covers_losses = carrier == "heat" and self._heat.exchangers.get(node) == "source"
            check_slacks(day, carrier, node, self._system.network(carrier), covers_losses)
        self._grid.check(day)
        self._gas.check(day)
        self._heat.check(day)
        for carrier, node in self._nodes:
            if carrier != "heat" or node not in self._heat.exchangers:
                check_balance(day, carrier, node)
