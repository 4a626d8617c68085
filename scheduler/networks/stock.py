"""The energy in the pipes as state: it opens halfway between its limits, and plans aim to end there."""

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
        states[pipe.name, "linepack_mwh"] = StateVariable((lower + upper) / 2, lower, upper, is_level=False)
    lower, upper = sum(each.lower for each in states.values()), sum(each.upper for each in states.values())
    return states | {(GAS_PIPES.name, "level_mwh"): _level((lower + upper) / 2, lower, upper, stock_value)}


def heat_states(network: HeatNetwork, stock_value: float) -> dict[Key, StateVariable]:
    limits = network.limits_c
    supply_c = fmean(limits["supply"])
    return_c = min(max(supply_c - network.design_drop_k, limits["return"][0]), limits["return"][1])
    states = {
        (pipe.name, f"{side}_c"): StateVariable(water_c, *limits[side], f"{side} {{:g}} °C", is_level=False)
        for pipe in network.delayed
        for side, water_c in (("supply", supply_c), ("return", return_c))
    }
    upper = heat_mwh(network, limits["supply"][1], limits["return"][1])
    lower = min(heat_mwh(network, 0.0, 0.0), 0.0)
    return states | {
        (HEAT_PIPES.name, "level_mwh"): _level(heat_mwh(network, supply_c, return_c), lower, upper + 1, stock_value)
    }


def _level(opening: float, lower: float, upper: float, stock_value: float) -> StateVariable:
    return StateVariable(opening, lower, upper, stock_value=stock_value, target=opening, settable=False)
