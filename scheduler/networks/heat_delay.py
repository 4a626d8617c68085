"""Pipes that water takes its time through: an outlet is a weighted sum of earlier inlet temperatures."""

from collections.abc import Collection, Mapping
from math import ceil, inf

import numpy as np

from scheduler.algebra.cells import Cells, indices
from scheduler.algebra.expression import Expression, total
from scheduler.algebra.reading import Evaluator
from scheduler.algebra.stage import Stage
from scheduler.assets.asset import StateVariable
from scheduler.networks.stock import HEAT_PIPES, J_PER_MWH
from scheduler.networks.water import Span, before_opening, parcels_of, shares, with_parcels
from scheduler.schema.base import Key
from scheduler.schema.networks import HeatNetwork, HeatPipe
from scheduler.schema.results import Array, State

SLOWEST_M_PER_H, LONGEST_HOURS = 360.0, 23.0
"""Slower water is planned as if it had gone in later. The step that happens is exact at any speed."""
STEADYING = 0.003
"""Of the value of the heat that a change of supply temperature could move. Equal plans would otherwise zigzag."""
SIDES = ("supply", "return")


class Delay:
    """Its arrays are by run of steps, pipe, step and source: the lags, and last the water from before the opening."""

    def __init__(
        self,
        stage: Stage,
        network: HeatNetwork,
        mixed: Mapping[Key, Expression],
        limits: StateVariable,
        sources_of_heat: Collection[str],
    ) -> None:
        self._network = network
        self._pipes = network.delayed
        self._hours = stage.hours
        self._edges = [network.pipes.index(pipe) for pipe in self._pipes]
        kg_per_m = np.array([pipe.water_kg_per_m for pipe in self._pipes])
        self._held_kg = np.array([pipe.lengths_m for pipe in self._pipes]).T * kg_per_m
        capacity = network.water_heat_capacity_j_per_kg_k
        self._cooling_per_h = 3600 * np.array([pipe.loss_w_per_m_k for pipe in self._pipes]) / (capacity * kg_per_m)
        longest_hours = [min(max(pipe.lengths_m) / SLOWEST_M_PER_H, LONGEST_HOURS) for pipe in self._pipes]
        self._lags = np.array([ceil(hours / stage.hours) for hours in longest_hours])
        self._used = np.arange(self._lags.max() + 2) <= self._lags[:, None]
        self._used[:, -1] = True
        self._opened: tuple[int, State | None] = (1, None)

        self.outlets_k: dict[Key, Expression] = {}
        """Above the ground's temperature, by pipe and side."""
        inlets = []
        held: list[Expression] = []
        weights: list[tuple[int, int]] = []
        for side in SIDES:
            for pipe, lags in zip(self._pipes, self._lags.tolist(), strict=True):
                inlets.append(mixed[pipe.from_node if side == "supply" else pipe.to_node, side])
                sources = [*(inlets[-1].lagged(lag) for lag in range(lags + 1)), Expression.of(1.0)]
                leaving = [stage.inputs.unnamed() for _ in sources]
                staying = [stage.inputs.unnamed() for _ in sources]
                self.outlets_k[pipe.name, side] = total(map(Expression.__mul__, leaving, sources))
                held += map(Expression.__mul__, staying, sources)
                weights += zip(indices(leaving), indices(staying), strict=True)
        self._inlets = Evaluator(inlets)
        self._weights = np.array(weights).T.reshape(2, len(SIDES), -1)
        self._last_sent = {}
        for at, pipe in enumerate(self._pipes):
            if pipe.from_node in sources_of_heat:
                mwh_per_k = pipe.max_flow_kg_s * capacity / 1e6
                self._last_sent[at] = _steady(
                    stage, pipe, inlets[at], STEADYING * max(limits.stock_value, 1.0) * mwh_per_k
                )
        level = stage.variable(HEAT_PIPES, "level_mwh", -inf)
        stage.require(HEAT_PIPES, "level", level == total(held))
        stage.previous(HEAT_PIPES, "level_mwh", level, limits.lower, limits.upper)
        stage.states_without_duals.add((HEAT_PIPES.name, "level_mwh"))  # the temperatures hold it

    def settle(self, inputs: Array, flows_kg_s: Array) -> None:
        """Cells that are cut off from all others are in a steady state."""
        for side, held_kg in enumerate(self._held_kg):
            weights = np.zeros((2, len(inputs), *self._used.shape))
            weights[0, ..., 0] = np.exp(-self._cooling_per_h * held_kg / (3600 * flows_kg_s[:, self._edges]))
            weights[1, ..., 0] = held_kg
            self._write(inputs, side, weights)

    def open(self, steps: int, state: State | None) -> None:
        self._opened = steps, state

    def follow(self, inputs: Array, flows_kg_s: Array) -> None:
        steps, state = self._opened
        kg = 3600 * self._hours * flows_kg_s[:, self._edges].reshape(-1, steps, len(self._edges)).transpose(0, 2, 1)
        step, lagged = self._spans(kg[:1] if (kg == kg[:1]).all() else kg, follows_on=state is None)
        past = before_opening([parcels_of(pipe, state) for pipe in self._pipes]) if state else None
        if past:
            inputs[::steps, list(self._last_sent.values())] = past[1][list(self._last_sent), 0, 0]
        cooling = self._cooling_per_h[:, None, None]
        for side, held_kg in enumerate(self._held_kg[..., None, None]):
            weights = np.zeros((2, len(kg), len(self._pipes), steps, self._used.shape[1]))
            weights[..., :-1] = shares(lagged, step, held_kg, cooling)
            if past:
                old = np.array(shares(Span(*(each[:, None] for each in past[0])), step, held_kg, cooling))
                weights[..., -1] = (old * (past[1][:, None, :, side] - self._network.ground_c)).sum(axis=-1)
            self._write(inputs, side, weights.transpose(0, 1, 3, 2, 4).reshape(2, len(inputs), *self._used.shape))

    def carry(self, state: State, cells: Cells, flows_kg_s: Array) -> State:
        inlets_c = self._inlets(cells).reshape(-1, len(SIDES), len(self._pipes))
        kg = 3600 * self._hours * flows_kg_s[:, self._edges]
        hours = np.full(len(inlets_c), self._hours)
        carried: dict[Key, float] = {}
        for at, pipe in enumerate(self._pipes):
            carried |= with_parcels(pipe, state, np.column_stack([kg[:, at], hours, inlets_c[..., at]])[::-1])
        return carried

    def _spans(self, kg: Array, follows_on: bool) -> tuple[Span, Span]:
        """Each step, and the water of each of its lags. The longest lag has all earlier water of the run too."""
        edges_kg = np.concatenate([np.zeros_like(kg[..., :1]), np.cumsum(kg, axis=-1)], axis=-1)

        def place(edge: Array) -> tuple[Array, Array]:
            """Before a run that follows on from another, the water is taken to have flowed as in its first step."""
            edge = edge if follows_on else np.maximum(edge, 0)
            within = np.maximum(edge, 0).astype(int)
            found = edges_kg[:, np.arange(kg.shape[1])[:, None, None], within]
            return found + np.minimum(edge, 0) * kg[..., :1, None], edge * self._hours

        def between(first: Array, last: Array) -> Span:
            (first_kg, first_h), (last_kg, last_h) = place(first), place(last)
            return Span(first_kg, last_kg, first_h, last_h)

        step = np.arange(kg.shape[2], dtype=np.float64)[:, None]
        lag = np.arange(self._lags.max() + 1)
        longest = self._lags[:, None, None]
        ages = np.ceil(self._held_kg.max(axis=0)[:, None, None] / kg.min(axis=(0, 2))[:, None, None]) + longest
        first = np.where(lag == longest, step - ages, step - lag)
        return between(step, step + 1), between(first, step - lag + 1.0)

    def _write(self, inputs: Array, side: int, weights: Array) -> None:
        """The weights apply to temperatures above the ground's."""
        weights = weights * self._used
        weights[1] *= self._network.water_heat_capacity_j_per_kg_k / J_PER_MWH
        weights[..., :-1] = weights[..., :-1].round(12)  # so that equal flows give equal coefficients
        weights[..., -1] -= self._network.ground_c * weights[..., :-1].sum(axis=-1)
        for columns, values in zip(self._weights[:, side], weights, strict=True):
            inputs[:, columns] = values[:, self._used]


def _steady(stage: Stage, pipe: HeatPipe, sent_c: Expression, penalty_per_k: float) -> int:
    """Penalise changes of a supply temperature. Gives the input for the last one before the opening."""
    last = stage.inputs.unnamed()
    rise, fall = (stage.variable(pipe, f"supply {way}", report=False) for way in ("rise", "fall"))
    stage.require(pipe, "supply change", sent_c - (1 - stage.opens) * sent_c.lagged(1) - last == rise - fall)
    stage.penalise(penalty_per_k * (rise + fall))
    return last.index
