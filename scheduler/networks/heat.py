"""The heat network: mass flows, temperatures, losses and mixing (Turk et al., eqs. 9-15)."""

from collections import defaultdict
from functools import partial
from math import inf

import numpy as np

from scheduler.algebra.expression import Expression, total
from scheduler.algebra.stage import Named, Role, Stage
from scheduler.networks.heat_delay import Delay
from scheduler.networks.heat_flows import Circuit
from scheduler.networks.heat_linearisation import HeatLaw
from scheduler.networks.stock import HEAT_PIPES, heat_mwh
from scheduler.schema.networks import HeatNetwork
from scheduler.system.system import System

Limits = tuple[float, float]


def add_heat_network(stage: Stage, system: System) -> None:
    """Every product of a flow and a temperature comes from the law: exact at fixed flow, else first-order."""
    network = system.heat
    if not network.pipes:
        return
    if stage.role is Role.BOUND and network.flow != "fixed":
        _add_energy_flows(stage, system)
        return
    circuit = Circuit(system, stage)
    law = HeatLaw(stage, circuit)
    stage.laws.append(law)
    limits = network.limits_c
    exchanger_limits = (network.exchanger_min_c or network.return_min_c, network.supply_max_c)

    # The streams that reach each side of each node: their edge, owner, name and limits.
    streams: dict[tuple[str, str], list[tuple[int, Named, str, Limits]]] = defaultdict(list)
    for edge, pipe in enumerate(network.pipes):
        streams[pipe.to_node, "supply"].append((edge, pipe, "supply_outlet_c", limits["supply"]))
        streams[pipe.from_node, "return"].append((edge, pipe, "return_outlet_c", limits["return"]))
    exchangers = list(
        enumerate(zip(circuit.exchangers, circuit.names, circuit.is_source, strict=True), circuit.pipe_count)
    )
    for edge, (node, name, source) in exchangers:
        streams[node.name, "supply" if source else "return"].append((edge, node, f"{name}_outlet_c", exchanger_limits))

    piped = partial(_may_cool, stage, network) if network.delayed else stage.variable
    outlets: dict[tuple[int, str], Expression] = {}
    mixed: dict[tuple[str, str], Expression] = {}
    for node in circuit.nodes:
        for side, (low, high) in limits.items():
            arriving = streams[node.name, side]
            if len(arriving) == 1:  # nothing to mix, so one variable serves for both
                edge, owner, name, (own_low, own_high) = arriving[0]
                add = piped if edge < circuit.pipe_count else stage.variable
                outlets[edge, side] = add(owner, name, max(low, own_low), min(high, own_high))
                mixed[node.name, side] = stage.report(node, f"{side}_c", outlets[edge, side])
                continue
            mixed[node.name, side] = blend = piped(node, f"{side}_c", low, high)
            for edge, owner, name, own_limits in arriving:
                outlets[edge, side] = (piped if edge < circuit.pipe_count else stage.variable)(owner, name, *own_limits)
            edges = [edge for edge, *_ in arriving]
            carried = total(law.flow_times(edge, outlets[edge, side] - blend, edges) for edge in edges)
            stage.require(node, f"{side} mixing", carried == 0)

    if network.delayed:
        plants = [node.name for _, (node, _, source) in exchangers if source]
        law.delay = Delay(stage, network, mixed, system.states()[HEAT_PIPES.name, "level_mwh"], plants)
    for edge, pipe in enumerate(network.pipes):
        for side, start, length_m in zip(limits, (pipe.from_node, pipe.to_node), pipe.lengths_m, strict=True):
            kept = law.delay.outlets_k.get((pipe.name, side)) if law.delay else None
            kept = kept or law.kept_times(edge, pipe.loss_w_per_m_k * length_m, mixed[start, side] - network.ground_c)
            stage.require(pipe, f"{side} heat loss", outlets[edge, side] - network.ground_c == kept)

    for edge, (node, _, source) in exchangers:
        inlet, outlet = ("return", "supply") if source else ("supply", "return")
        warming = outlets[edge, outlet] - mixed[node.name, inlet]
        stage.inject("heat", node.name, -circuit.mw_per_kg_s_k * law.flow_times(edge, warming, [edge]))
        stage.surplus_nodes.add(("heat", node.name))
        if source:
            stage.shortfall_limits["heat", node.name].append(inf)  # the pipes' losses can go unserved too


def _may_cool(stage: Stage, network: HeatNetwork, owner: Named, name: str, low: float, high: float) -> Expression:
    """Water on its way may cool below its limit, when nothing can be done. That weighs more than lost load."""
    short_k = stage.variable(owner, f"{name.removesuffix('_c')}_too_cold_k")
    mw_per_k = max(pipe.max_flow_kg_s for pipe in network.pipes) * network.water_heat_capacity_j_per_kg_k / 1e6
    stage.steer(stage.hours * 2 * mw_per_k * (network.unserved_cost_per_mwh + stage.premium("heat unserved")) * short_k)
    if stage.role is Role.BOUND:  # where nothing steers
        stage.weights.append(stage.hours * 2 * mw_per_k * network.unserved_cost_per_mwh * short_k)
    return stage.report(owner, name, stage.variable(owner, name, low, high) - short_k)


def _add_energy_flows(stage: Stage, system: System) -> None:
    """A relaxation that holds for any flows of water: each pipe's capacity, and its least and greatest loss."""
    network = system.heat
    lowest_c, highest_c = zip(*network.limits_c.values(), strict=True)
    taken = {pipe.name: stage.variable(pipe, "heat taken up", -inf) for pipe in network.delayed}
    if taken:
        limits = system.states()[HEAT_PIPES.name, "level_mwh"]
        level = stage.variable(HEAT_PIPES, "level_mwh", heat_mwh(network, *lowest_c), limits.upper)
        before = stage.previous(HEAT_PIPES, "level_mwh", level, limits.lower, limits.upper)
        stage.require(HEAT_PIPES, "level", level == before + stage.hours * total(taken.values()))
    for pipe in network.pipes:
        lengths_m = np.array(pipe.lengths_m)
        least_mw, most_mw = (
            pipe.loss_w_per_m_k * lengths_m @ np.subtract(each, network.ground_c) / 1e6
            for each in (lowest_c, highest_c)
        )
        limit_mw = pipe.max_flow_kg_s * network.water_heat_capacity_j_per_kg_k / 1e6 * (max(highest_c) - min(lowest_c))
        sent = stage.variable(pipe, "flow_mw", -limit_mw, limit_mw)
        stage.inject("heat", pipe.from_node, -sent)
        stage.inject(
            "heat", pipe.to_node, sent - stage.variable(pipe, "loss_mw", least_mw, most_mw) - taken.get(pipe.name, 0.0)
        )
        for node in (pipe.from_node, pipe.to_node):
            stage.surplus_nodes.add(("heat", node))
            stage.shortfall_limits["heat", node] = [inf]
