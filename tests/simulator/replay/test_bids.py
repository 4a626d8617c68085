"""What the policies' curves earn, and the bound beside them."""

import numpy as np
import pytest
from pytest import approx

from scheduler.assets.grid_connection import DEVIATION_PENALTY
from scheduler.markets.clearing import clear, curves_of, distinct_steps
from simulator.replay.loop import bound_of
from tests.simulator.replay.markets import FIRST, market_world, prices
from tests.simulator.replay.worlds import hours_from, run, series, total_cost, written_world

POLICIES = ["deterministic", "stochastic"]
SETTLED = (
    "system.grid_connections.market.imbalance_cost_per_mwh=null",
    "system.grid_connections.market.imbalance_price_per_mwh={file: market.csv, column: short}",
)
TRADER = """
start: 2025-03-10
end: 2025-03-10
scenarios: {draws: 40}
records:
  price: {paths: [data.csv], forecast_column: forecast, actual_column: paid}
system:
  grid_connections:
    - {name: market, import_mw: 10, export_mw: 10, price_per_mwh: {record: price}, imbalance_cost_per_mwh: 500}
"""
BATTERY = """
  stores:
    - {name: battery, carrier: electricity, max_mwh: 40, charge_mw: 10, discharge_mw: 10, charge_efficiency: 0.9,
       stock_value_per_mwh: 60}
"""


@pytest.fixture(autouse=True)
def beside_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def calm_prices(paid):
    """Forecast at 60, and within about 10 of that until 10 March."""
    data = hours_from("2025-02-01", 38, forecast=60.0, paid=np.random.default_rng(0).normal(60, 10, 38 * 24).round(2))
    data.loc[FIRST, "paid"] = paid
    return data


@pytest.mark.parametrize("policy", POLICIES)
def test_the_step_stands_at_the_cost_of_the_other_boiler(tmp_path, policy):
    (day,) = run(market_world(tmp_path, prices(), f"end={FIRST}"), policy)
    curves = curves_of(day.schedule, "market")
    assert [distinct_steps(curves, hour) for hour in range(24)] == [[(50, 10), (np.inf, 0)]] * 24


@pytest.mark.parametrize("policy", POLICIES)
def test_a_unit_stops_selling_at_negative_prices(tmp_path, policy):
    subsidised = "  generators: [{name: unit, max_mw: 10, cost_per_mwh: -30}]"
    days = run(written_world(tmp_path, TRADER + subsidised, calm_prices([60] * 21 + [-29, -31, -500])), policy)
    assert series(days, "market", "nominated_mw") == approx([-10] * 22 + [0, 0])
    assert total_cost(days) == approx(-10 * (21 * 90 + 1))


@pytest.mark.parametrize("policy", POLICIES)
def test_a_battery_offers_into_a_spike_at_any_hour(tmp_path, policy):
    study = (TRADER + BATTERY).replace("imbalance_cost_per_mwh: 500", "imbalance_cost_per_mwh: 50")
    (day,) = run(written_world(tmp_path, study, calm_prices(60)), policy)
    assert clear(curves_of(day.schedule, "market"), np.full(24, 3000.0)) == approx(np.full(24, -10))


@pytest.mark.parametrize("price", [300, 3000, 9000])
def test_a_battery_does_not_lose_by_overselling_on_a_day_that_is_high_throughout(tmp_path, price):
    days = run(written_world(tmp_path, TRADER + BATTERY, calm_prices(price)))
    assert total_cost(days) <= 1e-6


@pytest.mark.parametrize("policy", POLICIES)
def test_a_unit_starts_for_the_spike_that_repays_it(tmp_path, policy):
    peaker = "  generators: [{name: unit, max_mw: 10, min_mw: 4, cost_per_mwh: 250, commitment: {start_cost: 1000}}]"
    paid = np.full(24, 60.0)
    paid[[8, 18]] = 340, 400
    days = run(written_world(tmp_path, TRADER + peaker, calm_prices(paid)), policy)
    assert series(days, "unit", "output_mw") == approx(10 * (paid == 400))
    assert total_cost(days) == approx(1000 - 10 * (400 - 250))


@pytest.mark.parametrize("policy", POLICIES)
def test_a_peaker_earns_the_danish_spike_of_8_september_2025(tmp_path, real_data, policy):
    path = (real_data / "markets" / "dk1-2025.csv").as_posix()
    settings = (
        *("timezone=Europe/Copenhagen", "start=2025-09-08", "end=2025-09-08"),
        f"records.price={{paths: ['{path}'], actual_column: day_ahead_eur_mwh, forecast: learnt}}",
    )
    peaker = "  generators: [{name: unit, max_mw: 10, cost_per_mwh: 250}]"
    days = run(written_world(tmp_path, TRADER + peaker, settings=settings), policy)
    assert -total_cost(days) == approx(10 * (413.66 - 250) + 10 * (308.52 - 250))  # 2,222


def test_deviations_are_weighed_by_the_days_that_were_settled_at_gate_closure(tmp_path):
    data = prices()
    data.loc["2025-03-08", "short"] += 28
    data.loc["2025-03-09 10:00":, "short"] += 5000
    world = market_world(tmp_path, data, *SETTLED)
    # They lie 25 above the day-ahead price, and on one of 28 days 28 more.
    assert world.forecast(world.days[0])["market", DEVIATION_PENALTY] == approx(np.full(24, 26))


@pytest.mark.parametrize("apart", [-200, 200])
def test_the_bound_does_not_bet_on_the_imbalance_prices(tmp_path, apart):
    data = prices()
    data["short"] = data.paid + apart
    bound = bound_of(market_world(tmp_path, data, *SETTLED, f"end={FIRST}"))
    assert bound.adjusted_cost == approx(10 * np.minimum(data.paid[FIRST], 50).sum())
    assert any("keeps its balance" in note for note in bound.notes)
