"""The gas network: linear balances, with the Weymouth law brought in where it is broken."""

from collections.abc import Mapping

import numpy as np

from scheduler.algebra.cells import Cells, Cuts, Indices, indices
from scheduler.algebra.expression import Expression, Relation, total
from scheduler.algebra.stage import Stage
from scheduler.assets.asset import StateVariable
from scheduler.networks.gas_cuts import TOLERANCE, tangents
from scheduler.networks.gas_flow import GasFlow
from scheduler.networks.linepack import add_packed_pipes
from scheduler.schema.base import Key
from scheduler.schema.networks import GasNetwork, GasPipe
from scheduler.schema.results import Array

CAREFUL_TOLERANCE = 2e-7  # a cut without a margin holds only as closely as the solver keeps it


def add_gas_network(
    stage: Stage, network: GasNetwork, states: Mapping[Key, StateVariable], supply_mw: float, as_printed: bool
) -> None:
    """Turk et al., eqs. 23-25, 28 and 29. No more than `supply_mw` can enter the network."""
    if not (network.pipes or network.compressors):
        return
    if network.packed:
        add_compressors(stage, network)
        add_packed_pipes(stage, network, states)
        return
    flows = add_steady_flows(stage, network)
    add_compressors(stage, network)

    physics = GasFlow(network, supply_mw)
    constraint: _PiecewiseFlow | _ExactFlow
    if as_printed or network.flow_law == "piecewise":
        switch = stage.switch()
        _add_pressures(stage, network, flows, physics.span_mw, switch)
        constraint = _PiecewiseFlow(network, physics, indices(flows), switch.index)
    else:
        constraint = _ExactFlow(network, physics, indices(flows))
    stage.hooks.derived_reports.append(constraint.flows_and_pressures)
    if not stage.role.is_approximate:
        stage.hooks.lazy_constraints.append(constraint)
        if isinstance(constraint, _ExactFlow):
            stage.hooks.fallbacks.append(constraint.fall_back)


def add_steady_flows(stage: Stage, network: GasNetwork) -> list[Expression]:
    flows = [stage.network_variable(pipe, "flow_mw", -pipe.limit_mw, pipe.limit_mw) for pipe in network.pipes]
    for pipe, flow in zip(network.pipes, flows, strict=True):
        stage.inject("gas", pipe.from_node, -flow)
        stage.inject("gas", pipe.to_node, flow)
    return flows


def add_compressors(stage: Stage, network: GasNetwork) -> None:
    for compressor in network.compressors:
        flow = stage.variable(compressor, "flow_mw", upper=compressor.limit_mw)
        fuel = stage.report(compressor, "fuel_mw", compressor.fuel_share * flow)
        stage.inject("gas", compressor.from_node, -flow - fuel)
        stage.inject("gas", compressor.to_node, flow)


def _add_pressures(
    stage: Stage, network: GasNetwork, flows: list[Expression], spans_mw: Array, switch: Expression
) -> None:
    squared = {}
    for node in network.nodes:
        low, high = network.pressure_limits_mpa(node)
        squared[node.name] = stage.variable(node, "squared_pressure_mpa2", low**2, high**2, when=switch)
    for pipe, flow, span_mw in zip(network.pipes, flows, spans_mw, strict=True):
        drop = pipe.resistance * _signed_square(stage, pipe, flow, span_mw, network.segments, switch)
        stage.require(pipe, "Weymouth law", squared[pipe.from_node] - squared[pipe.to_node] == drop, when=switch)
    for each in network.compressors:
        inlet, outlet = squared[each.from_node], squared[each.to_node]
        ratio = Relation(each.min_ratio**2 * inlet, outlet, each.max_ratio**2 * inlet)
        stage.require(each, "pressure ratio", ratio, when=switch)


def _signed_square(
    stage: Stage, pipe: GasPipe, flow: Expression, span_mw: float, segments: int, switch: Expression
) -> Expression:
    """flow x |flow| by the incremental method (eqs. 59-67): a segment fills only once the one before it is full."""
    points = np.linspace(-span_mw, span_mw, segments + 1)
    squares = points * np.abs(points)
    fills = [stage.variable(pipe, f"segment {number + 1}", upper=1, when=switch) for number in range(segments)]
    for number in range(1, segments):
        full = stage.variable(pipe, f"segment {number} full", upper=1, integer=True, when=switch)
        stage.require(pipe, f"filling order {number}", Relation(fills[number], full, fills[number - 1]), when=switch)
    stage.require(pipe, "segments", flow == total(fills) * (points[1] - points[0]) + points[0], when=switch)
    return total(fill * rise for fill, rise in zip(fills, np.diff(squares), strict=True)) + squares[0]


class _SteadyFlow:
    def __init__(self, network: GasNetwork, physics: GasFlow, flows: Indices) -> None:
        self.network = network
        self.physics = physics
        self.flows = flows

    def _is_safe(self, cells: Cells) -> bool:
        return bool(len(self.flows) and (np.abs(cells.values[:, self.flows]) <= self.physics.safe_mw).all())

    def _series(self, flows_mw: Array, squared_pressures: Array) -> dict[Key, Array]:
        pressures = np.sqrt(np.clip(squared_pressures, self.physics.lowest, self.physics.highest))
        keys = [(pipe.name, "flow_mw") for pipe in self.network.pipes]
        keys += [(node.name, "pressure_mpa") for node in self.network.nodes]
        return dict(zip(keys, [*flows_mw.T, *pressures.T], strict=True))


class _PiecewiseFlow(_SteadyFlow):
    """Where pressures cannot be found for the relaxed flows, that step gets the binaries."""

    def __init__(self, network: GasNetwork, physics: GasFlow, flows: Indices, switch: int) -> None:
        super().__init__(network, physics, flows)
        self.switch = switch

    def enforce(self, cells: Cells, round_number: int) -> bool:
        if self._is_safe(cells):
            return False
        broken = self.physics.state(cells.values[:, self.flows], piecewise=True).excess > TOLERANCE
        return bool(broken.any()) and cells.switch_on(self.switch, np.asarray(broken.any(axis=1)), round_number)

    def flows_and_pressures(self, cells: Cells) -> dict[Key, Array]:
        """The true law's pressures where they keep the limits, else the approximation's."""
        true, approximate = (self.physics.state(cells.values[:, self.flows], piecewise) for piecewise in (False, True))
        holds = (true.excess <= TOLERANCE).all(axis=1, keepdims=True)
        return self._series(
            np.where(holds, true.flows_mw, approximate.flows_mw),
            np.where(holds, true.squared_pressures, approximate.squared_pressures),
        )


class _ExactFlow(_SteadyFlow):
    """Where the physical flows break a limit, its tangent becomes a cut."""

    failure = "the gas pressures still break their limits; set system.gas.flow_law: piecewise"

    def enforce(self, cells: Cells, round_number: int) -> bool:
        if round_number == 0:
            self._careful = False
            self._last_broken_mw = np.full((len(cells.values), len(self.flows)), np.nan)
        if self._is_safe(cells):
            self._can_fall_back = False
            return False
        state = self.physics.state(cells.values[:, self.flows], piecewise=False)
        failing = np.flatnonzero(state.excess.max(axis=1) > (CAREFUL_TOLERANCE if self._careful else TOLERANCE))
        self._can_fall_back = bool(len(failing))
        if len(failing):
            self._last_broken_mw[failing] = state.flows_mw[failing]
            cells.cuts.append(self._cuts(failing))
        return bool(len(failing))

    def fall_back(self, cells: Cells) -> bool:
        """The limits need not be convex, so cuts can conflict. Keep each step's newest, drawn with care."""
        if not self._can_fall_back:
            return False
        self._careful = True
        self._can_fall_back = False
        cells.cuts.append(self._cuts(np.flatnonzero(~np.isnan(self._last_broken_mw).any(axis=1))))
        return True

    def flows_and_pressures(self, cells: Cells) -> dict[Key, Array]:
        state = self.physics.state(cells.values[:, self.flows], piecewise=False)
        return self._series(state.flows_mw, state.squared_pressures)

    def _cuts(self, failing: Indices) -> Cuts:
        cases, slopes, upper = tangents(self.physics, self._last_broken_mw[failing], self._careful)
        return Cuts(failing[cases], self.flows, slopes, upper)
