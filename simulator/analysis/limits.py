"""The limits of a system's networks, and the steps in which they are reached."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduler.schema.base import CARRIERS, Carrier, Key
from scheduler.schema.networks import GasNetwork, HeatNetwork
from scheduler.schema.results import Table
from scheduler.system.system import System
from simulator.analysis.branches import RatedBranch, rated_branches

TOLERANCE = 1e-4
"""A value within this share of its limit is at the limit."""
LOWER, UPPER = -1, 1

Flags = NDArray[np.bool_]


class Limit(NamedTuple):
    """One number of the config. It may hold at many places, each with its key."""

    carrier: Carrier
    title: str
    bound: float
    unit: str
    side: int
    keys: tuple[Key, ...]
    rated: RatedBranch | None = None
    """For a limit of flow."""
    inlet: Key | None = None
    """For a ratio: what the value is divided by."""


class NetworkLimits:
    """Its arrays have a row for each step, and a column for each place of each limit."""

    def __init__(self, system: System) -> None:
        self.limits = [*_flow_limits(system), *_pressure_limits(system.gas), *_temperature_limits(system.heat)]
        places = [limit for limit in self.limits for _ in limit.keys]
        self.starts = np.cumsum([0, *(len(limit.keys) for limit in self.limits)])[:-1]
        """The first column of each limit."""
        self.keys = [key for limit in self.limits for key in limit.keys]
        self._inlets = {column: limit.inlet for column, limit in enumerate(places) if limit.inlet}
        self._sides = np.array([limit.side for limit in places])
        self._thresholds = np.array([limit.side * limit.bound - TOLERANCE * abs(limit.bound) for limit in places])
        is_pressure = np.array([limit.carrier == "gas" and not limit.rated for limit in places], dtype=bool)
        is_ratio = np.array([bool(limit.inlet) for limit in places], dtype=bool)
        self._floors = is_pressure & ~is_ratio & (self._sides == LOWER)
        self._ceilings = is_pressure & ~self._floors & (not system.gas.packed)

    def reached(self, table: Table) -> Flags:
        # Some places lack a quantity: a junction has no exchanger.
        absent = np.full(len(table.matrix), np.nan)
        values = np.array([table.get(key, absent) for key in self.keys]).T
        for column, inlet in self._inlets.items():
            values[:, column] /= np.maximum(table[inlet], 1e-9)
        reached: Flags = self._sides * values >= self._thresholds
        # Without line pack, pressures are reported as high as they may be. So a ceiling binds only with a floor.
        reached[:, self._ceilings] &= reached[:, self._floors].any(axis=1, keepdims=True)
        return reached

    def anywhere(self, reached: Flags) -> Flags:
        """With one column for each limit."""
        return np.logical_or.reduceat(reached, self.starts, axis=1)


def _flow_limits(system: System) -> Iterator[Limit]:
    for carrier in CARRIERS:
        for rated in rated_branches(system, carrier):
            start, end = rated.branch.from_node, rated.branch.to_node
            ways = ((UPPER, rated.forward_limit, start, end), (LOWER, rated.reverse_limit, end, start))
            for side, size, sender, receiver in ways:
                if 0 < size < inf:
                    title = f"{rated.kind}, from {sender} to {receiver}"
                    yield Limit(carrier, title, side * size, rated.unit, side, (rated.key,), rated)


def _pressure_limits(gas: GasNetwork) -> Iterator[Limit]:
    sharing: dict[tuple[str, float, int], list[Key]] = defaultdict(list)
    for node in gas.nodes if gas.pipes or gas.compressors else ():
        low, high = gas.pressure_limits_mpa(node)
        if low < high:  # a reference pressure is always at both
            sharing["Minimum gas pressure", low, LOWER].append((node.name, "pressure_mpa"))
            sharing["Maximum gas pressure", high, UPPER].append((node.name, "pressure_mpa"))
    for (title, bound, side), keys in sharing.items():
        yield Limit("gas", title, bound, "MPa", side, tuple(keys))
    for each in gas.compressors:
        title = f"Maximum pressure ratio of {each.name}"
        outlet = (each.to_node, "pressure_mpa")
        yield Limit("gas", title, each.max_ratio, "", UPPER, (outlet,), inlet=(each.from_node, "pressure_mpa"))


def _temperature_limits(heat: HeatNetwork) -> Iterator[Limit]:
    if not heat.pipes:
        return
    for water, (low, high) in heat.limits_c.items():
        keys = [(node.name, f"{water}_c") for node in heat.nodes]
        keys += [(pipe.name, f"{water}_outlet_c") for pipe in heat.pipes]
        yield Limit("heat", f"Minimum {water} temperature", low, "°C", LOWER, tuple(keys))
        yield Limit("heat", f"Maximum {water} temperature", high, "°C", UPPER, tuple(keys))
    for node in heat.nodes:
        outlet = ((node.name, "exchanger_outlet_c"),)
        if node.supply_min_c:
            yield Limit("heat", f"Minimum supply temperature of {node.name}", node.supply_min_c, "°C", LOWER, outlet)
        if node.supply_max_c:
            yield Limit("heat", f"Maximum supply temperature of {node.name}", node.supply_max_c, "°C", UPPER, outlet)
    if heat.exchanger_min_c:
        outlets = tuple((node.name, "exchanger_outlet_c") for node in heat.nodes)
        yield Limit("heat", "Minimum temperature after an exchanger", heat.exchanger_min_c, "°C", LOWER, outlets)
