"""A guess at the value of a MWh in the pipes, from the config alone.

Runs of release 0.2 were made with it. A new run needs it only if its first day has no step without a slack.
"""

from collections.abc import Sequence
from statistics import fmean, median_high
from typing import Literal

from scheduler.assets.asset import Asset
from scheduler.assets.converters import Boiler, GasBoiler
from scheduler.assets.gas_source import GasSource
from scheduler.assets.grid_connection import GridConnection
from scheduler.assets.store import Store
from scheduler.schema.series import Profile


def default_stock_value(carrier: Literal["gas", "heat"], assets: Sequence[Asset]) -> float | None:
    """None where no price that the config spells out tells it."""
    stores = [each for each in assets if isinstance(each, Store) and each.carrier == carrier]
    of_stores = _median([store.stock_value_per_mwh for store in stores])
    gas_prices = [each.price_per_mwh for each in assets if isinstance(each, GasSource)]
    gas_price = _median(gas_prices)
    if carrier == "gas":
        prices = [_median([price]) for price in gas_prices]
        usual = [price for price in prices if price is not None and price <= 2 * (gas_price or 0.0)]  # no last resort
        choices = [of_stores, max(usual, default=None)]
    else:
        power_price = _median([each.price_per_mwh for each in assets if isinstance(each, GridConnection)])
        choices = [of_stores, _median(_boiler_costs(assets, gas_price)), gas_price, power_price]
    return next((each for each in choices if each is not None), None)


def _boiler_costs(assets: Sequence[Asset], gas_price: float | None) -> list[float]:
    costs = []
    for unit in assets:
        if isinstance(unit, Boiler):
            fuel_price = _median([unit.fuel.price_per_mwh]) if unit.fuel else 0.0
        elif isinstance(unit, GasBoiler):
            fuel_price = gas_price
        else:
            continue
        cost = _median([unit.cost_per_mwh])
        efficiency = _median([unit.given("efficiency")])
        if cost is not None and fuel_price is not None and efficiency:
            costs.append(cost + fuel_price / efficiency)
    return costs


def _median(values: Sequence[float | Profile | None]) -> float | None:
    """Of the daily means of those that the config itself spells out. A negative price makes no stock a burden."""
    means = [each for each in values if isinstance(each, float | int)]
    for each in values:
        if isinstance(each, Profile) and not each.table and (each.daily or each.constant is not None):
            means.append(each.scale * fmean(each.daily or [each.constant or 0.0]))
    return max(median_high(means), 0.0) if means else None
