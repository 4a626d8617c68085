"""Rules for the gas network."""

import numpy as np

from scheduler.checker.day import Day
from scheduler.checker.nodes import node_label
from scheduler.schema.networks import Compressor, GasNetwork, GasPipe
from scheduler.schema.results import Array
from scheduler.schema.settings import SolverSettings

EXACT_LAW_TOLERANCE = 1e-4  # of the largest squared pressure limit


class GasRules:
    """Flow limits, compressors and the Weymouth law.

    Pressures are compared as squares: near zero, a root would magnify the solver's rounding.
    """

    def __init__(self, network: GasNetwork, settings: SolverSettings) -> None:
        self._network = network
        self._limits_mpa = {node.name: network.pressure_limits_mpa(node) for node in network.nodes}
        self._largest_mpa2 = max((high**2 for _, high in self._limits_mpa.values()), default=0.0)
        self._piecewise = not network.packed and (settings.formulation == "milp" or network.flow_law == "piecewise")

    def check(self, day: Day) -> None:
        if not (self._network.pipes or self._network.compressors):
            return
        squared = {}
        for node, (low, high) in self._limits_mpa.items():
            squared[node] = _signed_square(day.column(node, "pressure_mpa"))
            day.within(node_label("gas", node), "squared pressure_mpa", squared[node], low**2, high**2, "pressure_mpa2")
        for pipe in self._network.pipes:
            self._check_pipe(day, pipe, squared[pipe.from_node], squared[pipe.to_node])
        if self._network.packed:
            held = day.total([day.column(pipe.name, "linepack_mwh") for pipe in self._network.packed])
            day.equal("gas pipes", "level_mwh", day.column("gas pipes", "level_mwh"), held, "level_mwh")
        for compressor in self._network.compressors:
            _check_compressor(day, compressor, squared[compressor.from_node], squared[compressor.to_node])

    def _check_pipe(self, day: Day, pipe: GasPipe, start_mpa2: Array, end_mpa2: Array) -> None:
        flow = day.bounded(pipe.name, "flow_mw", pipe.max_mw and -pipe.max_mw, pipe.max_mw)
        if self._piecewise:
            highest_mpa = max(self._limits_mpa[node][1] for node in (pipe.from_node, pipe.to_node))
            span_mw = min(pipe.max_mw or np.inf, highest_mpa / pipe.resistance**0.5)  # the chords span no more
            segment_mw = 2 * span_mw / self._network.segments
            allowance = pipe.resistance * segment_mw**2 / 4  # the most a chord lies off the parabola
        else:
            allowance = EXACT_LAW_TOLERANCE * self._largest_mpa2
        rule = "drop in squared pressure under the Weymouth law"
        expected = pipe.resistance * _signed_square(flow)
        day.equal(pipe.name, rule, start_mpa2 - end_mpa2, expected, "pressure_mpa2", [start_mpa2, end_mpa2], allowance)
        if pipe.held_mwh_per_mpa:
            _check_line_pack(day, pipe, flow)
        else:
            day.transfer("gas", pipe.from_node, pipe.to_node, flow)


def _check_line_pack(day: Day, pipe: GasPipe, flow: Array) -> None:
    name = pipe.name
    entering, leaving, held = (day.column(name, each) for each in ("inflow_mw", "outflow_mw", "linepack_mwh"))
    mean_mpa = (day.column(pipe.from_node, "pressure_mpa") + day.column(pipe.to_node, "pressure_mpa")) / 2
    day.equal(name, "linepack_mwh at its mean pressure", held, pipe.held_mwh_per_mpa * mean_mpa, "level_mwh")
    balance = day.previous(name, "linepack_mwh") + day.step_hours * (entering - leaving)
    day.equal(name, "linepack_mwh after its flows", held, balance, "level_mwh")
    day.equal(name, "flow_mw, the mean of its ends,", flow, (entering + leaving) / 2, "balance_mw", [entering])
    day.draw("gas", pipe.from_node, entering)
    day.inject("gas", pipe.to_node, leaving)


def _check_compressor(day: Day, compressor: Compressor, inlet_mpa2: Array, outlet_mpa2: Array) -> None:
    name = compressor.name
    flow = day.bounded(name, "flow_mw", 0.0, compressor.max_mw)
    fuel = day.column(name, "fuel_mw")
    day.equal(name, "fuel_mw for its flow", fuel, compressor.fuel_share * flow, "conversion_mw")
    low, high = compressor.min_ratio**2 * inlet_mpa2, compressor.max_ratio**2 * inlet_mpa2
    day.within(name, "squared outlet pressure under its ratio limits", outlet_mpa2, low, high, "pressure_mpa2")
    day.transfer("gas", compressor.from_node, compressor.to_node, flow)
    day.draw("gas", compressor.from_node, fuel)


def _signed_square(values: Array) -> Array:
    return values * np.abs(values)
