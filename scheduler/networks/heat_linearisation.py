"""The heat network's products of flow and temperature, and their re-linearisation under variable flow."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from scheduler.algebra.cells import Cells, indices
from scheduler.algebra.expression import Expression, total
from scheduler.algebra.reading import Evaluator
from scheduler.algebra.stage import Named, Stage
from scheduler.networks.heat_delay import Delay
from scheduler.networks.heat_flows import Circuit
from scheduler.schema.base import Key
from scheduler.schema.results import Array, State

FIRST_TRUST_REGION = 0.5  # share of a flow by which one round may change it
FREE_ROUNDS, LAST_ROUND = 12, 60


class _Product(NamedTuple):
    """A temperature difference times a flow, or times the share of warmth that a pipe keeps at that flow."""

    edge: int
    difference_k: Expression
    factor: Expression
    slope: Expression
    loss_kg_s: float | None
    sharing: list[int]
    """The edges whose flows add up to the stream in which its error is felt."""


class HeatLinearisation:
    def __init__(self, stage: Stage, circuit: Circuit) -> None:
        self.stage = stage
        self.circuit = circuit
        self.variable = circuit.network.flow != "fixed"
        self.delay: Delay | None = None
        self._products: list[_Product] = []
        self._demands = [indices(stage.demands_mw[site]) for site in circuit.sites]
        self._supplies = [total(stage.supply_mw[site]) for site in circuit.sites]
        self._given = {
            at: stage.input(node, "flow_kg_s").index
            for at, node in enumerate(circuit.exchangers)
            if node.flow_kg_s and circuit.names[at] == "exchanger"
        }
        auto = circuit.network.flow == "auto"
        self._pinned = [circuit.pipe_count + at for at in self._given] if auto else []
        self._on_need = auto and not circuit.has_choice
        owners: list[Named] = [*circuit.network.pipes, *circuit.exchangers]
        names = ["flow_kg_s"] * circuit.pipe_count + [f"{name}_flow_kg_s" for name in circuit.names]
        self._keys = [(owner.name, name) for owner, name in zip(owners, names, strict=True)]
        self._flows = [self.stage.inputs.unnamed() for _ in owners]
        self._flow_inputs = indices(self._flows)
        if self.variable:
            lower, upper = ([self.stage.inputs.unnamed() for _ in owners] for _ in range(2))
            self._changes = [
                stage.variable(owner, "change of flow", low, high, report=False)
                for owner, low, high in zip(owners, lower, upper, strict=True)
            ]
            self._lower, self._upper = indices(lower), indices(upper)
            stage.step_variables |= {change.index: key for change, key in zip(self._changes, self._keys, strict=True)}
            for node, signs in zip(circuit.nodes, circuit.incidence, strict=True):
                net = total(self._changes[edge] * signs[edge] for edge in signs.nonzero()[0])
                stage.require(node, "mass balance", net == 0)

    def flow_times(self, edge: int, difference_k: Expression, sharing: list[int]) -> Expression:
        return self._product(edge, difference_k, self._flows[edge], None, sharing)

    def kept_times(self, edge: int, loss_w_per_k: float, difference_k: Expression) -> Expression:
        loss_kg_s = loss_w_per_k / self.circuit.network.water_heat_capacity_j_per_kg_k
        return self._product(edge, difference_k, self.stage.inputs.unnamed(), loss_kg_s, [])

    def preset(self, inputs: Array) -> None:
        demand_mw = np.column_stack([inputs[:, columns].sum(axis=1) for columns in self._demands])
        supply_mw = np.column_stack([each.at(inputs) for each in self._supplies])
        given_kg_s = np.full(demand_mw.shape, np.nan)
        given_kg_s[:, list(self._given)] = inputs[:, list(self._given.values())]
        self._set_flows(inputs, self.circuit.preset_flows(demand_mw, supply_mw, given_kg_s))
        if self.delay:
            self.delay.settle(inputs, inputs[:, self._flow_inputs])
        if self.variable:
            inputs[:, self._lower] = inputs[:, self._upper] = 0

    def open(self, inputs: Array, steps: int, state: State | None) -> None:
        if self.delay:
            self.delay.open(steps, state)
            self._follow_water(inputs)

    def carry(self, state: State, cells: Cells) -> State:
        return self.delay.carry(state, cells, cells.inputs[:, self._flow_inputs]) if self.delay else {}

    def enforce(self, cells: Cells, round_number: int) -> bool:
        """The first solve is at the preset flows. Later ones move them in a trust region, smaller once they swing."""
        if not self.variable:
            return False
        if round_number == 0:
            self._keeps_preset = self._on_need and not self._falls_short(cells)
            self._held = False
        if self._keeps_preset or self._held:
            return False
        change = cells.values[:, indices(self._changes)]
        flows = cells.inputs[:, self._flow_inputs] + change
        differences = self._differences(cells)
        if round_number == 0:
            self._trust_region = np.full(flows.shape, FIRST_TRUST_REGION)
            self._last_change = change
            self._trust_region[:, self._pinned] = 0
        elif self._error_k(cells, flows, change, differences) <= self.circuit.network.tolerance_k and not (
            round_number <= FREE_ROUNDS and self._held_back(flows, change)
        ):
            return bool(self.delay) and self._hold(cells, flows)
        elif round_number >= LAST_ROUND:
            return self.fall_back(cells)
        swung = (change * self._last_change < 0).any(axis=1) | (round_number > FREE_ROUNDS)
        self._trust_region[swung] /= 2
        self._last_change = change
        flows = np.clip(flows, self.circuit.min_kg_s, self.circuit.max_kg_s)
        self._set_flows(cells.inputs, flows)
        self._follow_water(cells.inputs)
        cells.inputs[:, self._lower] = np.maximum(-self._trust_region * flows, self.circuit.min_kg_s - flows)
        cells.inputs[:, self._upper] = np.minimum(self._trust_region * flows, self.circuit.max_kg_s - flows)
        for product, difference in zip(self._products, differences.T, strict=True):
            flow = flows[:, product.edge]
            loss = product.loss_kg_s
            cells.inputs[:, product.slope.index] = difference * (1 if loss is None else _kept_slope(loss, flow))
        return True

    def fall_back(self, cells: Cells) -> bool:
        """Go back to the preset flows, at which the equations are exact."""
        if not self.variable or self._keeps_preset:
            return False
        self.preset(cells.inputs)
        self._follow_water(cells.inputs)
        self._keeps_preset = True
        return True

    def flows(self, cells: Cells) -> dict[Key, Array]:
        flows = cells.inputs[:, self._flow_inputs]
        if self.variable:
            flows = flows + cells.values[:, indices(self._changes)]
        return dict(zip(self._keys, flows.T, strict=True))

    def _hold(self, cells: Cells, flows: Array) -> bool:
        """The search does not see how flows change delays, so a last solve holds them, and is exact."""
        self._set_flows(cells.inputs, np.clip(flows, self.circuit.min_kg_s, self.circuit.max_kg_s))
        self._follow_water(cells.inputs)
        cells.inputs[:, self._lower] = cells.inputs[:, self._upper] = 0
        self._held = True
        return True

    def _follow_water(self, inputs: Array) -> None:
        if self.delay:
            self.delay.follow(inputs, inputs[:, self._flow_inputs])

    def _product(
        self, edge: int, difference_k: Expression, factor: Expression, loss_kg_s: float | None, sharing: list[int]
    ) -> Expression:
        slope = self.stage.inputs.unnamed() if self.variable else Expression({})
        self._products.append(_Product(edge, difference_k, factor, slope, loss_kg_s, sharing))
        return factor * difference_k + (slope * self._changes[edge] if self.variable else 0.0)

    @cached_property
    def _differences(self) -> Evaluator:
        return Evaluator([product.difference_k for product in self._products])

    def _set_flows(self, inputs: Array, flows: Array) -> None:
        inputs[:, self._flow_inputs] = flows
        for product in self._products:
            if product.loss_kg_s is not None:
                inputs[:, product.factor.index] = np.exp(-product.loss_kg_s / flows[:, product.edge])

    def _falls_short(self, cells: Cells) -> bool:
        """Whether heat goes unserved, or is dumped at a node that makes none."""
        keys = [(node, "heat_unserved_mw") for _, node in self.circuit.sites]
        keys += [(site[1], "heat_dumped_mw") for site in self.circuit.sites if not self.stage.supply_mw[site]]
        slacks = [self.stage.slacks[key].variable for key in keys if key in self.stage.slacks]
        return bool((cells.values[:, slacks] > 1e-6).any())

    def _held_back(self, flows: Array, change: Array) -> bool:
        """Whether a flow that has never swung was stopped by its trust region alone."""
        at_edge = np.abs(change) >= (FIRST_TRUST_REGION - 1e-9) * (flows - change)
        return bool((at_edge & (change * self._last_change >= 0)).any())

    def _error_k(self, cells: Cells, flows: Array, change: Array, differences: Array) -> float:
        """A bound on the largest error of any true equation."""
        worst = 0.0
        for product, difference in zip(self._products, differences.T, strict=True):
            flow = flows[:, product.edge]
            loss = product.loss_kg_s
            linear = cells.inputs[:, product.factor.index] * difference
            linear += cells.inputs[:, product.slope.index] * change[:, product.edge]
            if loss is None:
                error = (flow * difference - linear) * len(product.sharing) / flows[:, product.sharing].sum(axis=1)
            else:
                error = np.exp(-loss / flow) * difference - linear
            worst = max(worst, float(np.abs(error).max()))
        return worst


def _kept_slope(loss_kg_s: float, flow_kg_s: Array) -> Array:
    return np.exp(-loss_kg_s / flow_kg_s) * loss_kg_s / flow_kg_s**2
