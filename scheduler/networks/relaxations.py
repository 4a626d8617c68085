"""Linear networks that allow every flow that the true ones allow, and more. A bound needs no other."""

from collections.abc import Mapping
from math import inf

import numpy as np

from scheduler.algebra.expression import total
from scheduler.algebra.stage import Stage
from scheduler.assets.asset import StateVariable
from scheduler.networks.gas import add_compressors, add_steady_flows
from scheduler.networks.linepack import add_line_pack, add_pressures
from scheduler.networks.stock import HEAT_PIPES, heat_mwh
from scheduler.schema.base import Key
from scheduler.schema.networks import GasNetwork, HeatNetwork


def add_gas_transport(stage: Stage, network: GasNetwork, states: Mapping[Key, StateVariable]) -> None:
    """Without Weymouth's law. The pressure limits still bound the line pack."""
    add_compressors(stage, network)
    if not network.packed:
        add_steady_flows(stage, network)
        return
    pressures = add_pressures(stage, network)
    flows = [stage.variable(pipe, "flow_mw", -pipe.limit_mw, pipe.limit_mw) for pipe in network.pipes]
    add_line_pack(stage, network, pressures, flows, states)


def add_heat_transport(stage: Stage, network: HeatNetwork, states: Mapping[Key, StateVariable]) -> None:
    """A relaxation that holds for any flows of water: each pipe's capacity, and its minimum and maximum loss."""
    lowest_c, highest_c = zip(*network.limits_c.values(), strict=True)
    taken = {pipe.name: stage.variable(pipe, "heat taken up", -inf) for pipe in network.delayed}
    if taken:
        limits = states[HEAT_PIPES.name, "level_mwh"]
        level = stage.variable(HEAT_PIPES, "level_mwh", heat_mwh(network, *lowest_c), heat_mwh(network, *highest_c))
        before = stage.previous(HEAT_PIPES, "level_mwh", level, limits.lower, limits.upper)
        stage.require(HEAT_PIPES, "level", level == before + stage.hours * total(taken.values()))
    for pipe in network.pipes:
        lengths_m = np.array(pipe.lengths_m)
        min_loss_mw, max_loss_mw = (
            pipe.loss_w_per_m_k * lengths_m @ np.subtract(each, network.ground_c) / 1e6
            for each in (lowest_c, highest_c)
        )
        limit_mw = pipe.max_flow_kg_s * network.water_heat_capacity_j_per_kg_k / 1e6 * (max(highest_c) - min(lowest_c))
        sent = stage.variable(pipe, "flow_mw", -limit_mw, limit_mw)
        stage.inject("heat", pipe.from_node, -sent)
        stage.inject(
            "heat",
            pipe.to_node,
            sent - stage.variable(pipe, "loss_mw", min_loss_mw, max_loss_mw) - taken.get(pipe.name, 0.0),
        )
        for node in (pipe.from_node, pipe.to_node):
            stage.surplus_nodes.add(("heat", node))
            stage.shortfall_limits["heat", node] = [inf]
