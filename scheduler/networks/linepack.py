"""A gas network that stores gas. Its pressures are variables, and the Weymouth law is linearised until it holds."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from scheduler.algebra.cells import Cells, indices
from scheduler.algebra.expression import Expression, Relation, total
from scheduler.algebra.slacks import SlackKind
from scheduler.algebra.stage import Role, Stage
from scheduler.assets.asset import StateVariable
from scheduler.networks.stock import GAS_PIPES
from scheduler.schema.base import Key
from scheduler.schema.networks import GasNetwork, GasPipe
from scheduler.schema.results import Array

TOLERANCE, ROUGH_TOLERANCE = 5e-5, 2e-3
"""Of the largest squared pressure: for steps that may be carried out as they are, and for the others."""
PLAN_ROUNDS, ROUGH_ROUNDS = 60, 3
"""After these, a plan and a rough step are left as they are. Real time mends the step that it carries out."""
SLOPE_FALL = 0.5  # a slope falls slowly, as a flat one invites a jump to a large flow
FREE_ROUNDS = 10  # after these, a slope may only rise, so that the solution settles
SLOPE_RANGE = 1.5  # a slope is kept while it is within this factor of the true one
MIN_GAIN, MAX_GAIN = 0.2, 30.0  # a late shift, as a multiple of the miss
MIN_FLOW, FIRST_FLOW = 0.005, 0.05
"""For the slope, as shares of the flow that would use up the whole pressure."""
TIE_BREAK_PER_H = 1e-5  # as a share of the stock value
VIOLATION_PENALTY = 20.0  # times the value of lost load; it only keeps a poor linearisation solvable


def add_packed_pipes(stage: Stage, network: GasNetwork, states: Mapping[Key, StateVariable]) -> None:
    pressures = add_pressures(stage, network)
    weymouth = _Weymouth(stage, network, pressures)
    stage.hooks.input_rules.append(weymouth.start)
    stage.hooks.lazy_constraints.append(weymouth)
    stage.is_decomposable = False
    stage.repairs_raise_cost = True
    add_line_pack(stage, network, pressures, weymouth.flows, states)
    _keep_near_target(stage, states[GAS_PIPES.name, "level_mwh"])


def _keep_near_target(stage: Stage, state: StateVariable) -> None:
    """Line pack is free, so equal plans abound. One that empties the pipes for nothing leaves no margin."""
    above, below = (stage.variable(GAS_PIPES, f"{way} target", report=False) for way in ("above", "below"))
    level = stage.reports[GAS_PIPES.name, "level_mwh"]
    stage.require(GAS_PIPES, "distance from target", level - above + below == (state.target or 0.0))
    stage.penalise(stage.hours * TIE_BREAK_PER_H * state.stock_value * (above + below))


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
            stage.define(pipe, "line pack", held[-1], pipe.held_mwh_per_mpa * mean_mpa)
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
    """A line for each pipe and cell, which is shifted until the law holds at the solution.

    A shift leaves the matrix and the marginal values as they are. So the solver needs few steps, and does not jump
    between equal plans. Real time takes over the plan's lines, and so finds the plan's solution if nothing has changed.
    """

    failure = (
        "the gas pipes find no pressures within the limits for the gas that they hold; "
        "widen the nodes' pressure limits, or give every gas pipe linepack_mwh_per_mpa: 0"
    )

    def __init__(self, stage: Stage, network: GasNetwork, pressures: Mapping[str, Expression]) -> None:
        self._stage = stage
        self._last: tuple[Array, Array] | None = None
        names = list(pressures)
        limits = np.array([network.pressure_limits_mpa(node) for node in network.nodes])
        self._highest_mpa = limits.max()
        self._starts = [names.index(pipe.from_node) for pipe in network.pipes]
        self._ends = [names.index(pipe.to_node) for pipe in network.pipes]
        self._middle_mpa = self._mean_mpa(limits.mean(axis=1)[None])
        self._resistance = np.array([pipe.resistance for pipe in network.pipes])
        self._largest_mw = self._highest_mpa / np.sqrt(self._resistance)
        self._pressures = indices(list(pressures.values()))
        self._planned_mpa = indices([stage.planned(node, "pressure_mpa") for node in network.nodes])
        self._planned_mw = indices([stage.planned(pipe, "flow_mw") for pipe in network.pipes])
        self.flows = [stage.variable(pipe, "flow_mw", -pipe.limit_mw, pipe.limit_mw) for pipe in network.pipes]
        self._flows = indices(self.flows)
        lost_load = network.unserved_cost_per_mwh + stage.premium("gas", SlackKind.UNSERVED)
        lines = [
            indices(self._add_line(pipe, flow, pressures, VIOLATION_PENALTY * lost_load))
            for pipe, flow in zip(network.pipes, self.flows, strict=True)
        ]
        self._at_mw, self._at_mpa, self._tilt, self._slope, self._shift = np.array(lines).T
        stage.kept_inputs += np.concatenate(lines).tolist()

    def start(self, inputs: Array) -> None:
        """From the plan's lines, else from its solution, else from a moderate flow."""
        pressures, flows = inputs[:, self._planned_mpa], inputs[:, self._planned_mw]
        is_planned = pressures.any(axis=1, keepdims=True)
        has_line = inputs[:, self._at_mpa] > 0
        at_mw = np.where(has_line, inputs[:, self._at_mw], np.where(is_planned, flows, FIRST_FLOW * self._largest_mw))
        at_mpa = np.where(is_planned, self._mean_mpa(pressures), self._middle_mpa)
        self._set_slopes(inputs, at_mw, np.where(has_line, inputs[:, self._at_mpa], at_mpa))
        inputs[:, self._shift] = self._line(inputs, pressures, flows)

    def enforce(self, cells: Cells, round_number: int) -> bool:
        inputs = cells.inputs
        pressures, flows = cells.values[:, self._pressures], cells.values[:, self._flows]
        excess = pressures[:, self._starts] ** 2 - pressures[:, self._ends] ** 2 - self._resistance * flows * abs(flows)
        errors = np.abs(excess) / self._highest_mpa**2 / self._allowed(len(flows), round_number)[:, None]
        if errors.max() <= 1:
            self._last = None
            return False

        mean_mpa = self._mean_mpa(pressures)
        steeper = self._slopes(flows, mean_mpa) / inputs[:, self._slope]
        moved = errors.max(axis=1, keepdims=True) > 0.25
        may_fall = round_number < FREE_ROUNDS
        turned = moved & ((steeper > SLOPE_RANGE) | ((steeper < 1 / SLOPE_RANGE) & may_fall))
        at_mw, at_mpa = inputs[:, self._at_mw], inputs[:, self._at_mpa]
        damped_mw = np.copysign(np.maximum(np.abs(flows), SLOPE_FALL * np.abs(at_mw)), flows)
        self._set_slopes(inputs, np.where(turned, damped_mw, at_mw), np.where(turned, mean_mpa, at_mpa))
        miss_mpa = np.where(moved, excess / (2 * mean_mpa), 0.0)
        step_mpa = miss_mpa if may_fall else self._secant_step(miss_mpa, turned)
        inputs[:, self._shift] = np.where(
            moved, self._line(inputs, pressures, flows) - step_mpa, inputs[:, self._shift]
        )
        self._last = None if may_fall else (miss_mpa, step_mpa)
        return True

    def _secant_step(self, miss_mpa: Array, turned: NDArray[np.bool_]) -> Array:
        """Shift a line further where the last round mended little of its miss, and less where it overshot."""
        if self._last is None or turned.any():
            return miss_mpa
        last_miss_mpa, last_step_mpa = self._last
        mended_mpa = last_miss_mpa - miss_mpa
        gain = np.divide(last_step_mpa, mended_mpa, out=np.ones_like(miss_mpa), where=mended_mpa != 0)
        return np.where(gain > 0, np.clip(gain, MIN_GAIN, MAX_GAIN), 0.5) * miss_mpa

    def _allowed(self, count: int, round_number: int) -> Array:
        """Each cell's error. No step of an uncertain scenario or of a later day is carried out as it is."""
        role = self._stage.role
        allowed = np.full(count, ROUGH_TOLERANCE if round_number < ROUGH_ROUNDS else np.inf)
        if role is Role.REAL:
            allowed[0] = 1.1 * TOLERANCE  # rounding must not refuse what the plan accepted
        elif not (role.is_approximate or (role is Role.SCENARIO and self._stage.measured)):
            allowed[:] = TOLERANCE if round_number < PLAN_ROUNDS else np.inf
        return allowed

    def _add_line(
        self, pipe: GasPipe, flow: Expression, pressures: Mapping[str, Expression], penalty: Expression
    ) -> list[Expression]:
        stage = self._stage
        point = {name: stage.planned(pipe, name) for name in ("linearised_at_mw", "linearised_at_mpa")}
        if stage.role is not Role.REAL:
            for name, value in point.items():
                stage.report(pipe, name, value)
        tilt, slope, shift = (stage.inputs.unnamed() for _ in range(3))
        violations = ["Weymouth violation forwards", "Weymouth violation backwards"]
        over, under = (stage.variable(pipe, name, report=False) for name in violations)
        start, end = pressures[pipe.from_node], pressures[pipe.to_node]
        stage.require(pipe, "Weymouth law", start - end + tilt * (start + end) - slope * (flow - over + under) == shift)
        stage.penalise(stage.hours * penalty * (over + under))
        return [*point.values(), tilt, slope, shift]

    def _line(self, inputs: Array, pressures: Array, flows: Array) -> Array:
        """The left side of each pipe's equation, in MPa."""
        start, end = pressures[:, self._starts], pressures[:, self._ends]
        return start - end + inputs[:, self._tilt] * (start + end) - inputs[:, self._slope] * flows

    def _mean_mpa(self, pressures: Array) -> Array:
        return np.maximum((pressures[:, self._starts] + pressures[:, self._ends]) / 2, 0.01 * self._highest_mpa)

    def _slopes(self, flows: Array, mean_mpa: Array) -> Array:
        """The fall in pressure for one more MW."""
        return self._resistance * np.maximum(np.abs(flows), MIN_FLOW * self._largest_mw) / mean_mpa

    def _set_slopes(self, inputs: Array, flows: Array, mean_mpa: Array) -> None:
        """Those of the law at this point. The tilt says that gas under more pressure loses less of it."""
        inputs[:, self._at_mw] = flows
        inputs[:, self._at_mpa] = mean_mpa
        inputs[:, self._slope] = self._slopes(flows, mean_mpa)
        inputs[:, self._tilt] = np.clip(self._resistance * flows * np.abs(flows) / (2 * mean_mpa) ** 2, -1, 1)
