"""The energy in the pipes as state: where it opens, and its limits.

A run fills in the opening keys from a steady state. Runs of release 0.2 have none, and opened between the limits.
"""

from statistics import fmean

from scheduler.assets.asset import StateVariable
from scheduler.schema.base import Key
from scheduler.schema.networks import GasNetwork, HeatNetwork, Node

GAS_PIPES, HEAT_PIPES = Node(name="gas pipes"), Node(name="heat pipes")
"""Each owns a `level_mwh`: all that its network holds."""
J_PER_MWH = 3.6e9


def heat_mwh(network: HeatNetwork, supply_c: float, return_c: float) -> float:
    """Above the ground's temperature, if all pipes are that warm."""
    kg_k = sum(
        pipe.water_kg_per_m * length_m * (water_c - network.ground_c)
        for pipe in network.delayed
        for length_m, water_c in zip(pipe.lengths_m, (supply_c, return_c), strict=True)
    )
    return kg_k * network.water_heat_capacity_j_per_kg_k / J_PER_MWH


def gas_states(network: GasNetwork, stock_value: float) -> dict[Key, StateVariable]:
    limits = {node.name: network.pressure_limits_mpa(node) for node in network.nodes}
    states = {}
    for pipe in network.packed:
        ends = zip(limits[pipe.from_node], limits[pipe.to_node], strict=True)
        lower, upper = (pipe.held_mwh_per_mpa * fmean(pressures) for pressures in ends)
        opening = (lower + upper) / 2 if pipe.opening_linepack_mwh is None else pipe.opening_linepack_mwh
        states[pipe.name, "linepack_mwh"] = StateVariable(min(max(opening, lower), upper), lower, upper, is_level=False)
    lower, upper = sum(each.lower for each in states.values()), sum(each.upper for each in states.values())
    opening = sum(each.opening or 0.0 for each in states.values())
    return states | {(GAS_PIPES.name, "level_mwh"): _level(opening, lower, upper, stock_value)}


def heat_states(network: HeatNetwork, stock_value: float) -> dict[Key, StateVariable]:
    limits = network.limits_c
    supply_c = fmean(limits["supply"])
    return_c = min(max(supply_c - network.design_drop_k, limits["return"][0]), limits["return"][1])
    states = {}
    kg_k = 0.0
    for pipe in network.delayed:
        openings_c = {"supply": pipe.opening_supply_c or supply_c, "return": pipe.opening_return_c or return_c}
        for (side, water_c), length_m in zip(openings_c.items(), pipe.lengths_m, strict=True):
            states[pipe.name, f"{side}_c"] = StateVariable(water_c, *limits[side], f"{side} {{:g}} °C", is_level=False)
            kg_k += pipe.water_kg_per_m * length_m * (water_c - network.ground_c)
    opening = kg_k * network.water_heat_capacity_j_per_kg_k / J_PER_MWH
    upper = heat_mwh(network, limits["supply"][1], limits["return"][1])
    lower = min(heat_mwh(network, 0.0, 0.0), 0.0)
    room_for_rounding = 0.01 * upper
    return states | {(HEAT_PIPES.name, "level_mwh"): _level(opening, lower, upper + room_for_rounding, stock_value)}


def _level(opening: float, lower: float, upper: float, stock_value: float) -> StateVariable:
    return StateVariable(opening, lower, upper, stock_value=stock_value, target=opening, settable=False)
