"""Rules for energy bought from outside the system, or sold there."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from scheduler.checker.day import Day
from scheduler.results import Array
from scheduler.schema.base import Carrier

if TYPE_CHECKING:
    from scheduler.assets.gas_source import GasSource
    from scheduler.assets.grid_connection import GridConnection


def check_gas_source(day: Day, source: GasSource) -> None:
    supply = day.bounded(source.name, "supply_mw", source.min_mw, source.max_mw)
    day.inject("gas", source.node, supply)
    day.charge("gas", "supply", day.input(source.name, "price_per_mwh"), supply)
    _check_nomination(day, source, "gas", supply)


def check_grid_connection(day: Day, grid: GridConnection) -> None:
    bought, sold = day.one_way(grid.name, {"import_mw": grid.import_mw, "export_mw": grid.export_mw})
    price = day.input(grid.name, "price_per_mwh")
    day.inject("electricity", grid.node, bought)
    day.draw("electricity", grid.node, sold)
    day.charge("electricity", "trade", price + grid.import_fee_per_mwh, bought)
    day.charge("electricity", "trade", grid.export_fee_per_mwh - price, sold)
    _check_nomination(day, grid, "electricity", bought - sold)


def _check_nomination(day: Day, asset: GasSource | GridConnection, sector: Carrier, taken_mw: Array) -> None:
    if asset.imbalance_cost_per_mwh is None:
        return
    nominated = day.commitment(asset.name, "nominated_mw")
    steps = np.arange(day.steps)
    on_the_hour = nominated[steps - steps % round(1 / day.step_hours)]
    day.equal(asset.name, "nominated_mw, which holds for the whole hour,", nominated, on_the_hour, "limit_mw")
    day.charge(sector, "imbalance", asset.imbalance_cost_per_mwh, np.abs(taken_mw - nominated))
