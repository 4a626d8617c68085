"""A gas network that stores gas. Its pressures are variables, and the Weymouth law is linearised until it holds."""

from collections.abc import Mapping

import numpy as np

from scheduler.algebra.cells import Cells, indices
from scheduler.algebra.expression import Expression, Relation, total
from scheduler.algebra.slacks import SlackKind
from scheduler.algebra.stage import Role, Stage
from scheduler.assets.asset import StateVariable
from scheduler.networks.stock import GAS_PIPES
from scheduler.schema.base import Key
from scheduler.schema.networks import GasNetwork, GasPipe
from scheduler.schema.results import Array

REALISED_TOLERANCE, PLANNED_TOLERANCE = 5e-5, 2e-3
"""Of the largest squared pressure: for the step that happens, and for those that are only planned."""
PLANNED_ROUNDS = 5
STEADYING_PER_MWH, STEADYING_GROWTH = 0.002, 4.0
"""Line pack is free, so equal plans abound. A penalty on changes of flow, which grows by the round, settles on one."""
MIN_SLOPE, FIRST_SLOPE = 0.01, 0.15  # as a share of a pipe's largest flow
VIOLATION_PENALTY = 20.0  # times the value of lost load; it only keeps a poor linearisation solvable


def add_packed_pipes(stage: Stage, network: GasNetwork, states: Mapping[Key, StateVariable]) -> None:
    pressures = add_pressures(stage, network)
    weymouth = _Weymouth(stage, network, pressures)
    stage.hooks.input_rules.append(weymouth.start)
    stage.hooks.lazy_constraints.append(weymouth)
    stage.is_decomposable = False
    stage.repairs_raise_cost = True
    add_line_pack(stage, network, pressures, weymouth.flows, states)


def add_pressures(stage: Stage, network: GasNetwork) -> dict[str, Expression]:
    pressures = {
        node.name: stage.variable(node, "pressure_mpa", *network.pressure_limits_mpa(node)) for node in network.nodes
    }
    for each in network.compressors:
        inlet, outlet = pressures[each.from_node], pressures[each.to_node]
        stage.require(each, "pressure ratio", Relation(each.min_ratio * inlet, outlet, each.max_ratio * inlet))
    return pressures


def add_line_pack(
    stage: Stage,
    network: GasNetwork,
    pressures: Mapping[str, Expression],
    flows: list[Expression],
    states: Mapping[Key, StateVariable],
) -> None:
    """A pipe holds gas by its mean pressure. Its ends' flows differ, and `flows` are their means."""
    held = []
    for pipe, flow in zip(network.pipes, flows, strict=True):
        entering = leaving = flow
        if state := states.get((pipe.name, "linepack_mwh")):
            held.append(stage.variable(pipe, "linepack_mwh", -np.inf))
            mean_mpa = (pressures[pipe.from_node] + pressures[pipe.to_node]) / 2
            stage.require(pipe, "line pack", held[-1] == pipe.held_mwh_per_mpa * mean_mpa)
            before = stage.previous(pipe, "linepack_mwh", held[-1], state.lower, state.upper, has_target=False)
            taken = stage.variable(pipe, "gas taken up", -np.inf, report=False)
            stage.require(pipe, "line pack balance", held[-1] == before + stage.hours * taken)
            entering = stage.report(pipe, "inflow_mw", flow + taken / 2)
            leaving = stage.report(pipe, "outflow_mw", flow - taken / 2)
        stage.inject("gas", pipe.from_node, -entering)
        stage.inject("gas", pipe.to_node, leaving)
    level = stage.variable(GAS_PIPES, "level_mwh", -np.inf)
    limits = states[GAS_PIPES.name, "level_mwh"]
    stage.require(GAS_PIPES, "level", level == total(held))
    stage.previous(GAS_PIPES, "level_mwh", level, limits.lower, limits.upper)


class _Weymouth:
    """Each cell has its own point of linearisation. Real time starts from the plan's."""

    def __init__(self, stage: Stage, network: GasNetwork, pressures: Mapping[str, Expression]) -> None:
        self._stage = stage
        names = list(pressures)
        limits = np.array([network.pressure_limits_mpa(node) for node in network.nodes])
        self._middle_mpa = limits.mean(axis=1)
        self._scale = limits.max() ** 2
        self._starts = [names.index(pipe.from_node) for pipe in network.pipes]
        self._ends = [names.index(pipe.to_node) for pipe in network.pipes]
        self._resistance = np.array([pipe.resistance_mpa2_per_mw2 for pipe in network.pipes])
        room = np.maximum(self._scale - limits.min() ** 2, 1e-3 * self._scale)
        self._largest_mw = np.minimum([pipe.max_mw for pipe in network.pipes], np.sqrt(room / self._resistance))
        self._pressures = indices(list(pressures.values()))
        self._near_mpa = indices([stage.planned(node, "pressure_mpa") for node in network.nodes])
        self._steadying = stage.inputs.unnamed()
        self._lost_load_penalty = network.unserved_cost_per_mwh + stage.premium("gas", SlackKind.UNSERVED)
        self.flows: list[Expression] = []
        parts = np.array([indices(self._add_pipe(pipe, pressures)) for pipe in network.pipes]).T
        self._more, self._less, self._near_mw, *self._terms = parts
        self._linearisation = np.concatenate([self._near_mpa, self._near_mw, *self._terms])
        stage.kept_inputs += self._linearisation.tolist()

    def start(self, inputs: Array) -> None:
        near_mpa = inputs[:, self._near_mpa]
        guessed = ~near_mpa.any(axis=1, keepdims=True)
        inputs[:, self._steadying.index] = STEADYING_PER_MWH
        min_slope = np.where(guessed, FIRST_SLOPE, MIN_SLOPE)
        self._linearise_at(
            inputs, slice(None), np.where(guessed, self._middle_mpa, near_mpa), inputs[:, self._near_mw], min_slope
        )

    def enforce(self, cells: Cells, round_number: int) -> bool:
        pressures = cells.values[:, self._pressures]
        flows = cells.inputs[:, self._near_mw] + cells.values[:, self._more] - cells.values[:, self._less]
        errors = np.abs(self._excess(pressures, flows)).max(axis=1) / self._scale
        allowed = np.full(len(errors), PLANNED_TOLERANCE if round_number < PLANNED_ROUNDS else np.inf)
        if self._stage.role is Role.REAL:
            allowed[0] = REALISED_TOLERANCE
        if (errors <= allowed).all():
            return False
        moved = np.flatnonzero(errors > allowed / 4)
        self._linearise_at(cells.inputs, moved, pressures[moved], flows[moved], MIN_SLOPE)
        max_penalty = self._lost_load_penalty.at(cells.inputs[moved])
        cells.inputs[moved, self._steadying.index] = np.minimum(
            STEADYING_PER_MWH * STEADYING_GROWTH**round_number, max_penalty
        )
        return True

    def _add_pipe(self, pipe: GasPipe, pressures: Mapping[str, Expression]) -> list[Expression]:
        stage = self._stage
        near = stage.planned(pipe, "flow_mw")
        start, end, slope, rest = (stage.inputs.unnamed() for _ in range(4))
        more = stage.variable(pipe, "more flow", upper=pipe.max_mw - near, report=False)
        less = stage.variable(pipe, "less flow", upper=pipe.max_mw + near, report=False)
        over, under = (
            stage.variable(pipe, f"Weymouth violation {way}", report=False) for way in ("forwards", "backwards")
        )
        fall = start * pressures[pipe.from_node] - end * pressures[pipe.to_node]
        stage.require(pipe, "Weymouth law", fall - slope * (more - less - over + under) == rest)
        stage.penalise(
            stage.hours
            * (self._steadying * (more + less) + VIOLATION_PENALTY * self._lost_load_penalty * (over + under))
        )
        self.flows.append(stage.report(pipe, "flow_mw", near + more - less))
        return [more, less, near, start, end, slope, rest]

    def _excess(self, pressures: Array, flows: Array) -> Array:
        return (
            pressures[:, self._starts] ** 2 - pressures[:, self._ends] ** 2 - self._resistance * flows * np.abs(flows)
        )

    def _linearise_at(
        self, inputs: Array, rows: slice | np.ndarray, pressures: Array, flows: Array, min_slope: Array | float
    ) -> None:
        """Make the law exact at these pressures and flows. Each row is scaled to MPa."""
        start, end = (np.maximum(pressures[:, at], 0.01 * self._scale**0.5) for at in (self._starts, self._ends))
        slope = self._resistance * np.maximum(np.abs(flows), min_slope * self._largest_mw)
        rest = start * pressures[:, self._starts] - end * pressures[:, self._ends] - self._excess(pressures, flows) / 2
        terms = [each / ((start + end) / 2) for each in (start, end, slope, rest)]
        inputs[np.ix_(np.arange(len(inputs))[rows], self._linearisation)] = np.hstack([pressures, flows, *terms])
