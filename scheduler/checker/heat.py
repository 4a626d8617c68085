"""Rules for the district-heating network, in their true non-linear form."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from scheduler.checker.day import Day
from scheduler.checker.nodes import node_label
from scheduler.checker.water import follow_water
from scheduler.schema.base import Key
from scheduler.schema.networks import WATER_KG_PER_M3, HeatNetwork, HeatNode, HeatPipe
from scheduler.schema.results import Array

W_PER_MW = 1e6
PUMPING_TOLERANCE = 0.01
EXCHANGERS = {
    "source": {"exchanger": ("return", "supply")},
    "load": {"exchanger": ("supply", "return")},
    "both": {"exchanger": ("return", "supply"), "substation": ("supply", "return")},
}
"""By a node's role: the side that each takes its water from, and the side that it adds it to."""

Streams = dict[tuple[str, str], list[tuple[Array, Array]]]
"""The flow and temperature of the water that enters each (node, side)."""


class HeatRules:
    """Mass balance, pipe losses, mixing, exchangers, and the limits on flows and temperatures."""

    def __init__(self, network: HeatNetwork, roles: Mapping[str, str]) -> None:
        self._network = network
        self._delays = bool(network.delayed)
        piped = {node for pipe in network.pipes for node in (pipe.from_node, pipe.to_node)}
        self._nodes = [node for node in network.nodes if node.name in piped]
        self.exchangers = {name: role for name, role in roles.items() if name in piped and role != "junction"}
        """The role of each node whose assets exchange their heat with the water."""
        self._allowance_k = network.tolerance_k if network.flow != "fixed" else 0.0
        self._limits_c = {
            "supply": (network.supply_min_c, network.supply_max_c),
            "return": (network.return_min_c, network.return_max_c or network.supply_max_c),
            "exchanger": (network.exchanger_min_c or network.return_min_c, network.supply_max_c),
        }

    def check(self, day: Day) -> None:
        streams: Streams = defaultdict(list)
        for node in self._nodes:
            for side in ("supply", "return"):
                label = node_label("heat", node.name)
                self._temperature(day, label, node.name, side, side, self._outlets_at(node.name, side))
        delayed = {pipe.name: follow_water(day, self._network, pipe) for pipe in self._network.delayed}
        if delayed:
            held = day.total([held_mwh for _, held_mwh in delayed.values()])
            day.equal("heat pipes", "level_mwh", day.column("heat pipes", "level_mwh"), held, "level_mwh")
        for pipe in self._network.pipes:
            self._check_pipe(day, pipe, streams, delayed[pipe.name][0] if pipe.name in delayed else {})
        for node in self._nodes:
            if node.name in self.exchangers:
                self._check_exchangers(day, node, streams)
            self._check_mass(day, node.name)
            self._check_mixing(day, node.name, streams)
        if delayed:
            self._check_too_cold(day, streams)
        if self._network.pumping_price_per_mwh is not None and self._network.pipes:
            self._check_pumping(day, self._network.pumping_price_per_mwh)

    def _check_too_cold(self, day: Day, streams: Streams) -> None:
        """What the water lacks to its limit, at each outlet and where streams mix, is unserved heat."""
        kg_s_k = day.zero
        for side in ("supply", "return"):
            for pipe in self._network.pipes:
                kg_s_k = kg_s_k + day.column(pipe.name, "flow_kg_s") * self._too_cold_k(
                    day, [(pipe.name, f"{side}_outlet")]
                )
            for node in self._nodes:
                flow = day.total([flow for flow, _ in streams[node.name, side]])
                kg_s_k = kg_s_k + flow * self._too_cold_k(day, [(node.name, side)])
        unserved = day.column("heat pipes", "heat_unserved_mw")
        lacking = kg_s_k * self._network.water_heat_capacity_j_per_kg_k / W_PER_MW
        day.equal("heat pipes", "heat_unserved_mw for water that is too cold", unserved, lacking, "balance_mw")
        day.charge("heat", "unserved", self._network.unserved_cost_per_mwh, unserved)

    def _check_pumping(self, day: Day, price_per_mwh: float) -> None:
        """The fall in pressure is 0.02 x length / diameter x density x speed² / 2. The pumps are 70 % efficient."""
        needed_mw = day.zero
        for pipe in self._network.pipes:
            area_m2 = pipe.water_kg_per_m / WATER_KG_PER_M3 or pipe.max_flow_kg_s / WATER_KG_PER_M3 / 2
            m3_per_s = day.column(pipe.name, "flow_kg_s") / WATER_KG_PER_M3
            slenderness = sum(pipe.lengths_m) / np.sqrt(4 * area_m2 / np.pi)
            fall_pa = 0.02 * slenderness * WATER_KG_PER_M3 * (m3_per_s / area_m2) ** 2 / 2
            needed_mw = needed_mw + fall_pa * m3_per_s / 0.7 / W_PER_MW
        pumping = day.column("heat pipes", "pumping_mw")
        day.equal(
            "heat pipes", "pumping_mw", pumping, needed_mw, "conversion_mw", allowance=PUMPING_TOLERANCE * needed_mw
        )
        day.charge("heat", "operation", price_per_mwh, pumping)

    def _temperature(
        self, day: Day, label: str, owner: str, point: str, limits: str, upstream: Sequence[Key] = ()
    ) -> Array:
        """The temperature at one of the owner's points. Its water comes from the points `upstream`."""
        quantity = f"{point}_c"
        temperature = day.column(owner, quantity)
        low, high = self._limits_c[limits]
        too_cold_k = self._too_cold_k(day, [(owner, point), *upstream])
        day.within(label, quantity, temperature, low - too_cold_k, high, "temperature_k")
        return temperature

    def _outlets_at(self, node: str, side: str) -> list[Key]:
        """The pipe outlets that feed one side of a node."""
        end = "to_node" if side == "supply" else "from_node"
        return [(pipe.name, f"{side}_outlet") for pipe in self._network.pipes if getattr(pipe, end) == node]

    def _too_cold_k(self, day: Day, points: Sequence[Key]) -> Array:
        """With transport delay, the dispatch may report water that has cooled below its limit on the way."""
        if not self._delays:
            return day.zero
        keys = [(owner, f"{point}_too_cold_k") for owner, point in points]
        return day.total([day.values[key] for key in keys if key in day.values])

    def _check_pipe(self, day: Day, pipe: HeatPipe, streams: Streams, delayed_c: Mapping[str, Array]) -> None:
        name = pipe.name
        ground_c = self._network.ground_c
        flow = day.bounded(name, "flow_kg_s", pipe.min_flow_kg_s, pipe.max_flow_kg_s, "flow_kg_s")
        decay_per_m = pipe.loss_w_per_m_k / (self._network.water_heat_capacity_j_per_kg_k * flow)
        return_length_m = pipe.length_m if pipe.return_length_m is None else pipe.return_length_m
        for side, start, end, length_m in (
            ("supply", pipe.from_node, pipe.to_node, pipe.length_m),
            ("return", pipe.to_node, pipe.from_node, return_length_m),
        ):
            outlet = self._temperature(day, name, name, f"{side}_outlet", side)
            cooled = ground_c + (day.column(start, f"{side}_c") - ground_c) * np.exp(-decay_per_m * length_m)
            rule = f"{side}_outlet_c after losses"
            day.equal(name, rule, outlet, delayed_c.get(side, cooled), "temperature_k", allowance=self._allowance_k)
            streams[end, side].append((flow, outlet))

    def _check_exchangers(self, day: Day, node: HeatNode, streams: Streams) -> None:
        name = node.name
        label = node_label("heat", node.name)
        gained = day.zero
        mw_per_k = day.zero
        for kind, (taken_from, added_to) in EXCHANGERS[self.exchangers[name]].items():
            flow = day.column(name, f"{kind}_flow_kg_s")
            day.within(label, f"{kind}_flow_kg_s", flow, node.min_flow_kg_s, kind="flow_kg_s")
            outlet = self._temperature(day, label, name, f"{kind}_outlet", "exchanger")
            if added_to == "supply":
                day.within(label, f"{kind}_outlet_c", outlet, node.supply_min_c, node.supply_max_c, "temperature_k")
            own = self._network.water_heat_capacity_j_per_kg_k / W_PER_MW * flow
            gained = gained + own * (outlet - day.column(name, f"{taken_from}_c"))
            mw_per_k = mw_per_k + own
            streams[name, added_to].append((flow, outlet))

        # Compared in MW: at a trickle of water, the solver's rounding of heat is many times as large in kelvin.
        entering, leaving = day.entering_mw["heat", name], day.leaving_mw["heat", name]
        net = day.total(entering) - day.total(leaving)
        rule = "exchanger: heat given to the water in MW, against the assets' net heat,"
        day.equal(label, rule, gained, net, "exchanger_mw", entering + leaving, self._allowance_k * mw_per_k)

    def _check_mass(self, day: Day, node: str) -> None:
        """On the supply side; the return side carries the same flows backwards."""
        pipes = self._network.pipes
        entering = [day.column(pipe.name, "flow_kg_s") for pipe in pipes if pipe.to_node == node]
        leaving = [day.column(pipe.name, "flow_kg_s") for pipe in pipes if pipe.from_node == node]
        for kind, (_, added_to) in EXCHANGERS.get(self.exchangers.get(node, ""), {}).items():
            (entering if added_to == "supply" else leaving).append(day.column(node, f"{kind}_flow_kg_s"))
        rule = "mass balance: inflow in kg/s, against outflow,"
        day.equal(node_label("heat", node), rule, day.total(entering), day.total(leaving), "flow_kg_s")

    def _check_mixing(self, day: Day, node: str, streams: Streams) -> None:
        for side in ("supply", "return"):
            entering = streams[node, side]
            total_flow = day.total([flow for flow, _ in entering])
            mixed = day.total([flow * temperature for flow, temperature in entering]) / total_flow
            found = day.column(node, f"{side}_c")
            rule = f"{side}_c after mixing"
            day.equal(node_label("heat", node), rule, found, mixed, "temperature_k", allowance=self._allowance_k)
