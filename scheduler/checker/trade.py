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
    most = day.given(source.name, "max_mw", source.max_mw)
    supply = day.bounded(source.name, "supply_mw", np.minimum(source.min_mw, most), most)
    day.emit(source.name, "gas", source.co2_t_per_mwh, supply)
    day.inject("gas", source.node, supply)
    day.charge("gas", "supply", day.input(source.name, "price_per_mwh"), supply)
    _check_nomination(day, source, "gas", supply)


def check_grid_connection(day: Day, grid: GridConnection) -> None:
    bought, sold = day.one_way(
        grid.name, {key: day.given(grid.name, f"max_{key}", getattr(grid, key)) for key in ("import_mw", "export_mw")}
    )
    day.emit(grid.name, "electricity", grid.co2_t_per_mwh, bought)
    price = day.input(grid.name, "price_per_mwh")
    day.inject("electricity", grid.node, bought)
    day.draw("electricity", grid.node, sold)
    day.charge(
        "electricity", "trade", price + day.given(grid.name, "import_fee_per_mwh", grid.import_fee_per_mwh), bought
    )
    day.charge(
        "electricity", "trade", day.given(grid.name, "export_fee_per_mwh", grid.export_fee_per_mwh) - price, sold
    )
    _check_nomination(day, grid, "electricity", bought - sold)


def _check_nomination(day: Day, asset: GasSource | GridConnection, sector: Carrier, taken_mw: Array) -> None:
    if asset.imbalance_cost_per_mwh is None:
        return
    nominated = day.commitment(asset.name, "nominated_mw")
    steps = np.arange(day.steps)
    on_the_hour = nominated[steps - steps % round(1 / day.step_hours)]
    day.equal(asset.name, "nominated_mw, which holds for the whole hour,", nominated, on_the_hour, "limit_mw")
    day.charge(
        sector,
        "imbalance",
        day.given(asset.name, "imbalance_cost_per_mwh", asset.imbalance_cost_per_mwh),
        np.abs(taken_mw - nominated),
    )
