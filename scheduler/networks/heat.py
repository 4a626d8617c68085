"""The heat network: mass flows, temperatures, losses and mixing (Turk et al., eqs. 9-15)."""

from collections import defaultdict
from collections.abc import Mapping
from math import inf

from scheduler.algebra.expression import Expression, total
from scheduler.algebra.slacks import Slack, SlackKind
from scheduler.algebra.stage import Named, Stage
from scheduler.assets.asset import StateVariable
from scheduler.networks.heat_delay import Delay
from scheduler.networks.heat_flows import Circuit
from scheduler.networks.heat_linearisation import HeatLinearisation
from scheduler.networks.stock import HEAT_PIPES
from scheduler.networks.supply_temperature import Plant
from scheduler.schema.base import Key
from scheduler.schema.networks import HeatNetwork

Limits = tuple[float, float]
_TOO_COLD = {
    "supply_c": "supply_too_cold_k",
    "return_c": "return_too_cold_k",
    "supply_outlet_c": "supply_outlet_too_cold_k",
    "return_outlet_c": "return_outlet_too_cold_k",
}


def add_heat_network(
    stage: Stage,
    network: HeatNetwork,
    roles: Mapping[str, str],
    states: Mapping[Key, StateVariable],
    is_uncertain: bool,
) -> None:
    """Every product of a flow and a temperature is exact at fixed flow, and else of first order.

    If heat `is_uncertain`, real time sets the flows again for what it measures.
    """
    if not network.pipes:
        return
    circuit = Circuit(stage, network, roles)
    linearisation = HeatLinearisation(stage, circuit)
    stage.hooks.input_rules += [linearisation.follow_plan, linearisation.preset]
    if is_uncertain:
        stage.hooks.window_rules.append(linearisation.preset)
    stage.hooks.lazy_constraints.append(linearisation)
    stage.hooks.fallbacks.append(linearisation.fall_back)
    stage.hooks.derived_reports.append(linearisation.flows)
    if network.flow == "variable" or network.delayed:
        stage.is_decomposable = False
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
        low, high = exchanger_limits
        if source:
            low, high = max(low, node.supply_min_c or low), min(high, node.supply_max_c or high)
        streams[node.name, "supply" if source else "return"].append((edge, node, f"{name}_outlet_c", (low, high)))

    too_cold_mw: list[Expression] = []

    def temperature(edges: list[int], owner: Named, name: str, low: float, high: float) -> Expression:
        """Water on its way may cool below its limit, when nothing can be done. The heat that it lacks is unserved."""
        if not network.delayed or min(edges) >= circuit.pipe_count:
            return stage.network_variable(owner, name, low, high)
        short_k = stage.variable(owner, _TOO_COLD[name])
        too_cold_mw.extend(circuit.mw_per_kg_s_k * linearisation.flow_inputs[edge] * short_k for edge in edges)
        return stage.report(owner, name, stage.variable(owner, name, low, high) - short_k)

    outlets: dict[tuple[int, str], Expression] = {}
    mixed: dict[tuple[str, str], Expression] = {}
    for node in circuit.nodes:
        for side, (low, high) in limits.items():
            arriving = streams[node.name, side]
            if len(arriving) == 1:  # nothing to mix, so one variable serves for both
                edge, owner, name, (own_low, own_high) = arriving[0]
                outlets[edge, side] = temperature([edge], owner, name, max(low, own_low), min(high, own_high))
                mixed[node.name, side] = stage.report(node, f"{side}_c", outlets[edge, side])
                continue
            edges = [edge for edge, *_ in arriving]
            mixed[node.name, side] = blend = temperature(edges, node, f"{side}_c", low, high)
            for edge, owner, name, own_limits in arriving:
                outlets[edge, side] = temperature([edge], owner, name, *own_limits)
            carried = total(linearisation.flow_times(edge, outlets[edge, side] - blend, edges) for edge in edges)
            stage.require(node, f"{side} mixing", carried == 0)

    if network.delayed:
        _add_too_cold(stage, network, total(too_cold_mw))
        flows = linearisation.flow_inputs
        plants = [Plant(node, outlets[edge, "supply"], flows[edge]) for edge, (node, _, source) in exchangers if source]
        linearisation.delay = Delay(stage, network, mixed, states[HEAT_PIPES.name, "level_mwh"], plants, flows)
        stage.hooks.memories.append(linearisation)
    for edge, pipe in enumerate(network.pipes):
        for side, start, length_m in zip(limits, (pipe.from_node, pipe.to_node), pipe.lengths_m, strict=True):
            drop_k = mixed[start, side] - outlets[edge, side]
            if linearisation.delay and (delayed_k := linearisation.delay.outlets_k.get((pipe.name, side))):
                kept = linearisation.with_delay(edge, delayed_k, drop_k)
            else:
                inlet_k = mixed[start, side] - network.ground_c
                kept = linearisation.kept_times(edge, pipe.loss_w_per_m_k * length_m, inlet_k, drop_k)
            stage.require(pipe, f"{side} heat loss", outlets[edge, side] - network.ground_c == kept)

    for edge, (node, _, source) in exchangers:
        inlet, outlet = ("return", "supply") if source else ("supply", "return")
        warming = outlets[edge, outlet] - mixed[node.name, inlet]
        stage.inject("heat", node.name, -circuit.mw_per_kg_s_k * linearisation.flow_times(edge, warming, [edge]))
        stage.surplus_nodes.add(("heat", node.name))
        if source:
            stage.shortfall_limits["heat", node.name].append(inf)  # the pipes' losses can go unserved too


def _add_too_cold(stage: Stage, network: HeatNetwork, lacking_mw: Expression) -> None:
    unserved = stage.variable(HEAT_PIPES, "heat_unserved_mw")
    stage.slacks[HEAT_PIPES.name, "heat_unserved_mw"] = Slack(SlackKind.UNSERVED, "heat", unserved.index)
    stage.require(HEAT_PIPES, "too cold", unserved == lacking_mw)
    stage.pay("heat", "unserved", network.unserved_cost_per_mwh * unserved)
    stage.penalise(stage.hours * stage.premium("heat", SlackKind.UNSERVED) * unserved)
