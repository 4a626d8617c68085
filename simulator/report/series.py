"""The series that the day explorer draws, each a weighted sum of a step table's columns."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from scheduler.assets.conversion import ports
from scheduler.system.base import CARRIERS, Carrier
from scheduler.system.system import Key, System

MOST_BY_NAME = 8
"""A chart with more assets than this shows them by kind."""
_UNIT_KINDS = {
    "chp": "CHP",
    "generators": "Generators",
    "power_to_gas": "Power-to-gas",
    "gas_boilers": "Gas boilers",
    "heat_pumps": "Heat pumps",
    "electric_boilers": "Electric boilers",
}


class Series(NamedTuple):
    chart: str
    label: str
    role: str
    """`asset`, or the name of a series that is drawn in a way of its own."""
    weights: dict[Key, float]


class _Part(NamedTuple):
    name: str
    kind: str
    weights: dict[Key, float]


def chart_series(system: System) -> list[Series]:
    """In a carrier's chart, supply is positive and use is negative."""
    series = [*_wind(system), *_reserve(system)]
    for carrier in CARRIERS:
        series += _balance(system, carrier)
    levels = [
        _Part(each.name, f"{each.carrier.capitalize()} stores", {(each.name, "level_mwh"): 1}) for each in system.stores
    ]
    return [each for each in (*series, *_assets("storage", levels)) if each.weights]


def _wind(system: System) -> Iterator[Series]:
    for role, quantity in (("measured", "available_mw"), ("used", "output_mw")):
        yield Series("wind", role.capitalize(), role, {(farm.name, quantity): 1 for farm in system.wind_farms})


def _reserve(system: System) -> Iterator[Series]:
    for way, sign in (("up", 1), ("down", -1)):
        price = f"{way}_reserve_cost_per_mw_h"
        sellers = [unit.name for unit in system.units if getattr(unit.regulation, price, None) is not None]
        for role, quantity in (("bought", f"reserve_{way}_mw"), ("used", f"{way}_mw")):
            yield Series("reserve", role.capitalize(), role, {(name, quantity): sign for name in sellers})


def _balance(system: System, carrier: Carrier) -> list[Series]:
    demand = {
        (each.name, quantity): sign
        for each in system.demands
        if each.carrier == carrier
        for quantity, sign in (("demand_mw", -1.0), ("raised_mw", -1.0), ("reduced_mw", 1.0))
    }
    assets = _assets(carrier, list(_parts(system, carrier)))
    if not assets and not demand:
        return []
    slacks = [
        Series(
            carrier, role.capitalize(), role, {(at, f"{carrier}_{role}_mw"): sign for at in system.node_names(carrier)}
        )
        for role, sign in (("unserved", 1), ("dumped", -1))
    ]
    return [Series(carrier, "Demand", "demand", demand), *assets, *slacks]


def _parts(system: System, carrier: Carrier) -> Iterator[_Part]:
    if carrier == "electricity":
        for farm in system.wind_farms:
            yield _Part(farm.name, "Wind", {(farm.name, "output_mw"): 1})
        for link in system.grid_connections:
            yield _Part(link.name, "Grid trade", {(link.name, "import_mw"): 1, (link.name, "export_mw"): -1})
    if carrier == "gas":
        for source in system.gas_sources:
            yield _Part(source.name, "Gas supply", {(source.name, "supply_mw"): 1})
    for field, kind in _UNIT_KINDS.items():
        for unit in getattr(system, field):
            for port in ports(unit):
                if port.carrier == carrier:
                    yield _Part(unit.name, kind, {(unit.name, "output_mw"): port.per_output})
    for store in system.stores:
        if store.carrier == carrier:
            yield _Part(store.name, "Stores", {(store.name, "discharge_mw"): 1, (store.name, "charge_mw"): -1})


def _assets(chart: str, parts: Sequence[_Part]) -> list[Series]:
    groups: dict[str, dict[Key, float]] = {}
    for part in parts:
        groups.setdefault(part.name if len(parts) <= MOST_BY_NAME else part.kind, {}).update(part.weights)
    return [Series(chart, label, "asset", weights) for label, weights in groups.items()]
