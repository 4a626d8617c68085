"""Steady-state gas flow: from any balanced flows to the physical ones, and their pressures."""

from copy import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np

from scheduler.networks.graph import spanning_forest
from scheduler.schema.networks import GasNetwork
from scheduler.schema.results import Array

MAX_ITERATIONS = 100
UNDAMPED_ITERATIONS = 30


class GasState(NamedTuple):
    flows_mw: Array
    squared_pressures: Array
    """The highest that the upper limits and the compressors allow."""
    excess: Array
    """Above zero where a limit is broken: a column for each node's lowest pressure, each pipe's flow, each compressor's
    ratio, and the loop equations. All are relative."""


def spans_mw(network: GasNetwork, supply_mw: float) -> Array:
    """The most that each pipe can carry in a steady state: by its own limit, its ends' pressures and the supply."""
    limits = {node.name: np.square(network.pressure_limits_mpa(node)) for node in network.nodes}
    if network.compressors and len(spanning_forest(list(limits), [*network.pipes, *network.compressors]).loops):
        supply_mw = np.inf  # a compressor may drive gas round a loop
    spans = []
    for pipe in network.pipes:
        (start_low, start_high), (end_low, end_high) = limits[pipe.from_node], limits[pipe.to_node]
        drop_mpa2 = max(start_high - end_low, end_high - start_low) or start_high  # a span is never 0
        spans.append(min(pipe.limit_mw, np.sqrt(drop_mpa2 / pipe.resistance), supply_mw or np.inf))
    return np.array(spans)


class GasFlow:
    """Works on many cases at once, one per row."""

    def __init__(self, network: GasNetwork, supply_mw: float) -> None:
        names = [node.name for node in network.nodes]
        self.forest = spanning_forest(names, network.pipes)
        self.resistance = np.array([pipe.resistance for pipe in network.pipes])
        self.max_mw = np.array([pipe.limit_mw for pipe in network.pipes])
        self.span_mw = spans_mw(network, supply_mw)
        self.segment_mw = 2 * self.span_mw / network.segments
        self.lowest, self.highest = np.array([network.pressure_limits_mpa(node) for node in network.nodes]).T ** 2
        self.scale = self.highest.max()
        self._zones = [np.flatnonzero(self.forest.part == zone) for zone in range(self.forest.part.max() + 1)]
        self._compressors = [
            (names.index(each.from_node), names.index(each.to_node), each.min_ratio**2, each.max_ratio**2)
            for each in network.compressors
        ]

    @cached_property
    def safe_mw(self) -> Array:
        """Flows within these sizes break no limit, whatever their directions. Below zero where that is not known."""
        ends = [node for start, end, *_ in self._compressors for node in (start, end)]
        if not len(self.forest.loops) and not self.forest.paths[ends].any() and len(self.max_mw):
            for share in np.linspace(1, 0.1, 10):
                swing = np.abs(self.forest.paths) @ self._drops(share * self.span_mw, piecewise=True)[0]
                narrowed = copy(self)
                narrowed.lowest, narrowed.highest = self.lowest + swing, self.highest - swing
                if (narrowed.state(np.zeros((1, len(self.max_mw))), piecewise=True).excess <= 1e-12).all():
                    return share * self.span_mw
        return np.full(len(self.max_mw), -1.0)

    def state(self, flows_mw: Array, piecewise: bool) -> GasState:
        flows_mw, drops = self._settle_loops(flows_mw, piecewise)
        pressures = self._highest_pressures(-drops @ self.forest.paths.T)
        ratios = [
            np.maximum(
                min_ratio2 * pressures[:, start] - pressures[:, end],
                pressures[:, end] - max_ratio2 * pressures[:, start],
            )
            for start, end, min_ratio2, max_ratio2 in self._compressors
        ]
        unsettled = np.abs(drops @ self.forest.loops.T).sum(axis=1)
        excess = np.column_stack([self.lowest - pressures, np.abs(flows_mw) / self.max_mw - 1, *ratios, unsettled])
        excess[:, : len(self.lowest)] /= self.scale
        excess[:, -1 - len(ratios) :] /= self.scale
        return GasState(flows_mw, pressures, excess)

    def _drops(self, flows_mw: Array, piecewise: bool) -> tuple[Array, Array]:
        """The fall in squared pressure along each pipe, and its slope."""
        if not piecewise:
            size = np.abs(flows_mw)
            return self.resistance * flows_mw * size, 2 * self.resistance * np.maximum(size, 1e-7 * self.span_mw)
        left = np.floor((flows_mw + self.span_mw) / self.segment_mw) * self.segment_mw - self.span_mw
        right = left + self.segment_mw
        at_left = left * np.abs(left)
        slope = (right * np.abs(right) - at_left) / self.segment_mw
        return self.resistance * (at_left + slope * (flows_mw - left)), self.resistance * slope

    def _settle_loops(self, flows_mw: Array, piecewise: bool) -> tuple[Array, Array]:
        """Newton's method on the flow round each loop, which changes no node's balance."""
        loops = self.forest.loops
        drops, slopes = self._drops(flows_mw, piecewise)
        for iteration in range(MAX_ITERATIONS if len(loops) else 0):
            mismatch = drops @ loops.T
            if np.abs(mismatch).max() < 1e-13 * self.scale:
                break
            step = np.linalg.solve((loops * slopes[:, None, :]) @ loops.T, mismatch[..., None])[..., 0]
            flows_mw = flows_mw - (1.0 if iteration < UNDAMPED_ITERATIONS else 0.5) * step @ loops
            drops, slopes = self._drops(flows_mw, piecewise)
        return flows_mw, drops

    def _highest_pressures(self, offsets: Array) -> Array:
        """Each zone of pipes has one free level. Start it at its ceiling, and lower it as the compressors demand."""
        part = self.forest.part
        room = self.highest - offsets
        levels = [room[:, nodes].min(axis=1) for nodes in self._zones]
        for _ in range(MAX_ITERATIONS):
            before = list(levels)
            for start, end, min_ratio2, max_ratio2 in self._compressors:
                inlet, outlet = part[start], part[end]
                levels[outlet] = np.minimum(
                    levels[outlet], max_ratio2 * (levels[inlet] + offsets[:, start]) - offsets[:, end]
                )
                levels[inlet] = np.minimum(
                    levels[inlet], (levels[outlet] + offsets[:, end]) / min_ratio2 - offsets[:, start]
                )
            if len(self._compressors) < 2 and len(self._zones) > 1:
                break
            if np.abs(np.subtract(before, levels)).max() < 1e-12 * self.scale:
                break
            levels = [np.maximum(level, -self.scale) for level in levels]  # far past any limit already
        return np.array(levels).T[:, part] + offsets
