"""The energy in the pipes as state: where it opens, and what it is worth."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import fmean, median_high
from typing import TYPE_CHECKING, Literal

from scheduler.assets.asset import StateVariable
from scheduler.assets.converters import Boiler, GasBoiler
from scheduler.schema.base import ConfigProblem, Key
from scheduler.schema.networks import GasNetwork, HeatNetwork, Node
from scheduler.schema.series import Profile

if TYPE_CHECKING:
    from scheduler.system.system import System

GAS_PIPES, HEAT_PIPES = Node(name="gas pipes"), Node(name="heat pipes")
"""Each owns a `level_mwh`: all that its network holds."""
J_PER_MWH = 3.6e9


def pipe_states(system: System) -> dict[Key, StateVariable]:
    """Pipes open halfway between their limits, and plans aim to leave as much in them all together."""
    states = _gas_states(system.gas, stock_value(system, "gas") or 0.0) if system.gas.packed else {}
    return states | (_heat_states(system.heat, stock_value(system, "heat") or 0.0) if system.heat.delayed else {})


def stock_problems(system: System) -> list[ConfigProblem]:
    text = "its pipes hold energy, and no plain price in the config tells its worth; give about the cost of a MWh"
    storing: dict[Literal["gas", "heat"], Sequence[object]] = {"gas": system.gas.packed, "heat": system.heat.delayed}
    unknown = [carrier for carrier, pipes in storing.items() if pipes and stock_value(system, carrier) is None]
    return [((carrier, "stock_value_per_mwh"), text) for carrier in unknown]


def stock_value(system: System, carrier: Literal["gas", "heat"]) -> float | None:
    gas = _median([source.price_per_mwh for source in system.gas_sources])
    own = getattr(system, carrier).stock_value_per_mwh
    choices = [own, _median([store.stock_value_per_mwh for store in system.stores if store.carrier == carrier])]
    if carrier == "gas":
        prices = [_median([source.price_per_mwh]) for source in system.gas_sources]
        usual = [price for price in prices if price is not None and price <= 2 * (gas or 0.0)]  # not a last resort
        return next((each for each in (*choices, max(usual, default=None)) if each is not None), None)
    fuels: list[tuple[Boiler | GasBoiler, float | Profile | None]]
    fuels = [(each, each.fuel.price_per_mwh if each.fuel else 0.0) for each in system.boilers]
    fuels += [(each, gas) for each in system.gas_boilers]
    costs = []
    for unit, fuel in fuels:
        cost, price, efficiency = (_median([each]) for each in (unit.cost_per_mwh, fuel, unit.efficiency))
        if cost is not None and price is not None and efficiency:
            costs.append(cost + price / efficiency)
    power = _median([link.price_per_mwh for link in system.grid_connections])
    return next((each for each in (*choices, _median(costs), gas, power) if each is not None), None)


def heat_mwh(network: HeatNetwork, supply_c: float, return_c: float) -> float:
    """Above the ground's temperature, if all pipes are that warm."""
    kg_k = sum(
        pipe.water_kg_per_m * length_m * (water_c - network.ground_c)
        for pipe in network.delayed
        for length_m, water_c in zip(pipe.lengths_m, (supply_c, return_c), strict=True)
    )
    return kg_k * network.water_heat_capacity_j_per_kg_k / J_PER_MWH


def _median(values: Sequence[float | Profile | None]) -> float | None:
    """Of the daily means of those that the config itself spells out. A negative price makes no stock a burden."""
    means = [each for each in values if isinstance(each, float | int)]
    for each in values:
        if isinstance(each, Profile) and not each.table and (each.daily or each.constant is not None):
            means.append(each.scale * fmean(each.daily or [each.constant or 0.0]))
    return max(median_high(means), 0.0) if means else None


def _gas_states(network: GasNetwork, worth: float) -> dict[Key, StateVariable]:
    limits, states = {node.name: network.pressure_limits_mpa(node) for node in network.nodes}, {}
    for pipe in network.packed:
        ends = zip(limits[pipe.from_node], limits[pipe.to_node], strict=True)
        least, most = (pipe.held_mwh_per_mpa * fmean(pressures) for pressures in ends)
        states[pipe.name, "linepack_mwh"] = StateVariable((least + most) / 2, least, most)
    least, most = sum(each.lower for each in states.values()), sum(each.upper for each in states.values())
    return states | {(GAS_PIPES.name, "level_mwh"): _level((least + most) / 2, least, most, worth)}


def _heat_states(network: HeatNetwork, worth: float) -> dict[Key, StateVariable]:
    limits = network.limits_c
    supply_c = fmean(limits["supply"])
    return_c = min(max(supply_c - network.design_drop_k, limits["return"][0]), limits["return"][1])
    states = {
        (pipe.name, f"{side}_c"): StateVariable(water_c, *limits[side], f"{side} {{:g}} °C")
        for pipe in network.delayed
        for side, water_c in (("supply", supply_c), ("return", return_c))
    }
    most = heat_mwh(network, limits["supply"][1], limits["return"][1])
    least = min(heat_mwh(network, 0.0, 0.0), 0.0)
    return states | {
        (HEAT_PIPES.name, "level_mwh"): _level(heat_mwh(network, supply_c, return_c), least, most + 1, worth)
    }


def _level(opening: float, least: float, most: float, worth: float) -> StateVariable:
    return StateVariable(opening, least, most, worth=worth, target=opening, settable=False)
