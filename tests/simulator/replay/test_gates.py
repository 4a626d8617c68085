"""Whatever becomes known after a gate moves no decision before it."""

import datetime as dt
from functools import cache

import numpy as np
import pandas as pd
import pytest

from simulator.replay.loop import simulate
from tests.simulator.replay.worlds import hours_from, written_world

STUDY = """
start: 2025-03-09
end: 2025-03-11
scenarios: {draws: 12}
planner: {horizon_hours: 36}
policies: {deterministic: {}, stochastic: {scenarios: 3, bid_scenarios: 3}}
records:
  sea: {paths: [data.csv], forecast_column: wind_forecast, actual_column: wind, capacity_mw: 10}
  price: {paths: [data.csv], forecast_column: price_forecast, actual_column: price}
  lights: {paths: [data.csv], forecast_column: demand_forecast, actual_column: demand, capacity_mw: 20}
  outdoors: {paths: [data.csv], forecast_column: temperature_forecast, actual_column: temperature}
system:
  wind_farms: [{name: farm, capacity_mw: 10, record: sea}]
  demands:
    - {name: lights, carrier: electricity, demand_mw: {record: lights}}
    - {name: town, carrier: heat, demand_mw: {record: outdoors, table: {-20: 12, 20: 4}}}
  heat_pumps:
    - name: pump
      max_mw: {record: outdoors, table: {-20: 2, 20: 8}}
      cop: {record: outdoors, table: {-20: 2, 20: 4}}
  boilers: [{name: oil, max_mw: 20, cost_per_mwh: 80}]
  stores: [{name: battery, carrier: electricity, max_mwh: 20, charge_mw: 5, discharge_mw: 5, stock_value_per_mwh: 60}]
  grid_connections:
    - name: market
      import_mw: 40
      export_mw: 40
      price_per_mwh: {record: price}
      imbalance_price_per_mwh: {file: data.csv, column: imbalance}
"""
LEARNT = STUDY.replace("forecast_column: price_forecast", "forecast: learnt, predictors: [sea, outdoors]")
KINDS = {
    "wind": ("wind", 3, STUDY),
    "forecast price": ("price", 70, STUDY),
    "learnt price": ("price", 70, LEARNT),
    "demand": ("demand", 3, STUDY),
    "shared temperature": ("temperature", -8, STUDY),
    "imbalance price": ("imbalance", 3000, STUDY),
}
"""The column, what is added to it, and the study."""
GATE_CLOSURE, AUCTION = 10, 13
GATES = {"gate closure": GATE_CLOSURE, "auction": AUCTION, "real-time step": 17}
TODAY, HOUR, DAY = pd.Timestamp("2025-03-10", tz="UTC"), dt.timedelta(hours=1), dt.timedelta(days=1)
DISPATCHED = [("battery", "level_mwh"), ("market", "import_mw"), ("market", "export_mw"), ("pump", "output_mw")]


def records():
    data = hours_from("2025-01-25", 48)
    random = np.random.default_rng(0)
    for name, mean, spread in (("wind", 4, 0.6), ("price", 60, 12), ("demand", 8, 0.5), ("temperature", 2, 2)):
        data[f"{name}_forecast"] = mean + 2 * spread * np.sin(np.arange(len(data)) / 4 + mean)
        data[name] = data[f"{name}_forecast"] + random.uniform(-spread, spread, len(data))
    data["imbalance"] = data.price + random.normal(0, 20, len(data))
    return data.round(2)


def decisions(day):
    """Those made on that day, by hour and kind. A gate comes before the step that begins with it."""
    tomorrow = day.next_schedule
    dispatched = np.column_stack([day.dispatch.values[key] for key in DISPATCHED])
    return {
        (GATE_CLOSURE, "bids"): tomorrow.bids.matrix,
        (AUCTION, "plan"): np.column_stack([tomorrow.commitments.matrix, *map(tomorrow.expected.get, DISPATCHED)]),
        **{(hour + 0.5, "dispatch"): row for hour, row in enumerate(dispatched)},
    }


def moved(day, other):
    ours, theirs = decisions(day), decisions(other)
    return [key for key in ours if not np.array_equal(ours[key], theirs[key])]


@pytest.fixture(scope="module")
def unchanged(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gates")
    return cache(lambda policy, study: list(simulate(written_world(folder, study, records()), policy)))


@pytest.mark.parametrize("policy", ["deterministic", "stochastic"])
@pytest.mark.parametrize("gate", GATES)
@pytest.mark.parametrize("kind", KINDS)
def test_a_change_after_a_gate_moves_only_later_decisions(tmp_path, unchanged, kind, gate, policy):
    column, change, study = KINDS[kind]
    hour = GATES[gate]
    first = TODAY + hour * HOUR
    if column == "price":  # each auction publishes the whole of the next day
        first = TODAY + (DAY if hour < AUCTION else 2 * DAY)
    data = records()
    data.loc[first:, column] += change
    yesterday, today, tomorrow = unchanged(policy, study)

    days = simulate(written_world(tmp_path, study, data), policy, after=yesterday)

    moved_today = moved(today, next(days))
    assert [(at, what) for at, what in moved_today if at <= hour] == []
    assert moved_today or moved(tomorrow, next(days))
