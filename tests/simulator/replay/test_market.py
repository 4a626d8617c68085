from dataclasses import replace

import numpy as np
import pytest

from morrow import Curves
from scheduler.checker import Checker
from scheduler.markets.clearing import curves_of, distinct_steps
from scheduler.schema.errors import CheckFailed, SchedulingError
from scheduler.schema.results import Table
from tests.simulator.replay.markets import FIRST, LAST, market_world, prices
from tests.simulator.replay.worlds import run, series

MARKET = "system.grid_connections.market"
OWN = f"policies.own={{function: {__name__}.break_even}}"
TANK = (
    "system.stores=[{name: tank, carrier: heat, max_mwh: 40, charge_mw: 10, discharge_mw: 10, stock_value_per_mwh: 50}]"
)
LIGHTS = (
    "records.lights={paths: [market.csv], forecast_column: expected, actual_column: used}",
    "system.demands=[{name: lights, carrier: electricity, demand_mw: {record: lights}}]",
    "policies.deterministic.bids=quantity",
    f"{MARKET}.imbalance_cost_per_mwh=null",
    f"{MARKET}.imbalance_price_per_mwh={{file: market.csv, column: short}}",
)


@pytest.fixture(autouse=True)
def beside_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def break_even(morning, quantities=(10.0, 0.0)):
    steps = len(morning.forecast.matrix)
    limits = np.full((steps, len(quantities) - 1), 50.0)
    return morning.bid({"market": Curves(limits, np.tile(quantities, (steps, 1)))})


def cost(days):
    return sum(day.ledger["cost"] for day in days)


@pytest.mark.parametrize(("step", "period"), [(60, 60), (15, 15), (15, 60)])
def test_ones_own_curve_clears_at_each_periods_mean_price(tmp_path, step, period):
    data = prices(step)
    days = run(market_world(tmp_path, data, OWN, f"step_minutes={step}", f"{MARKET}.period_minutes={period}"), "own")
    paid = data.paid[FIRST:LAST].resample(f"{period}min").mean().to_numpy()
    assert (paid < 0).any() or period > step
    assert series(days, "market", "nominated_mw") == pytest.approx(np.repeat(10.0 * (paid <= 50), period // step))
    assert cost(days) == pytest.approx(10 * np.minimum(paid, 50).sum() * period / 60)


def test_curves_come_close_to_hindsight_and_a_single_quantity_does_not(tmp_path):
    data = prices()
    world = market_world(tmp_path, data, "policies.one={kind: deterministic, bids: quantity}")
    minimum = 10 * np.minimum(data.paid[FIRST:LAST], 50).sum()
    assert cost(run(world, "one")) == pytest.approx(10 * 50 * 72)
    assert cost(run(world, "perfect")) == pytest.approx(minimum)
    for policy in ("deterministic", "stochastic"):
        assert minimum <= cost(run(world, policy)) + 1e-6 < minimum + 0.05 * (10 * 50 * 72 - minimum)


@pytest.mark.parametrize("seed", range(3))
def test_curves_never_rise_and_keep_to_their_limits(tmp_path, seed):
    most = (1, 4, 16)[seed]
    world = market_world(tmp_path, prices(seed=seed), TANK, f"{MARKET}.max_bid_steps={most}", f"{MARKET}.import_mw=8")
    for day in run(world, "deterministic") + run(world, "stochastic"):
        net_mw = curves_of(day.schedule, "market").net_mw
        assert net_mw.shape[1] <= most
        assert (np.diff(net_mw) <= 1e-9).all()
        assert -1e-6 <= net_mw.min() <= net_mw.max() <= 8 + 1e-6


@pytest.mark.parametrize("policy", ["deterministic", "stochastic"])
def test_tomorrows_prices_change_nothing_before_they_are_published(tmp_path, policy):
    data = prices()
    before = run(market_world(tmp_path, data, TANK), policy)
    data.loc[LAST:, "paid"] += 300
    after = run(market_world(tmp_path, data, TANK), policy)
    assert before[2].schedule.bids == after[2].schedule.bids
    assert np.array_equal(before[1].dispatch.values.matrix[:13], after[1].dispatch.values.matrix[:13])
    assert (
        after[2].schedule.commitments["market", "nominated_mw"].sum()
        < series(before[2:], "market", "nominated_mw").sum()
    )


def test_a_committed_unit_runs_as_the_auction_cleared(tmp_path):
    data = prices()
    data.loc[FIRST, "paid"], data.loc["2025-03-11":, "paid"] = -40, 200
    straw = ("system.boilers.straw.min_mw=5", "system.boilers.straw.commitment={start_cost: 100}")
    for policy in ("deterministic", "stochastic"):
        days = run(market_world(tmp_path, data, *straw), policy)
        assert series(days, "straw", "on").tolist() == [0] * 24 + [1] * 48
        assert cost(days) == pytest.approx(-40 * 240 + 100 + 50 * 480)


@pytest.mark.parametrize("two_prices", [False, True])
def test_deviations_are_settled_at_the_imbalance_prices(tmp_path, two_prices):
    second = [f"{MARKET}.surplus_price_per_mwh={{file: market.csv, column: long}}"] * two_prices
    days = run(market_world(tmp_path, data := prices(), *LIGHTS, *second))
    data = data[FIRST:LAST]
    extra = data.used - 4
    settled = np.where((extra < 0) & two_prices, data.long, data.short)
    assert cost(days) == pytest.approx((4 * data.paid + extra * settled).sum())


def test_no_policy_sees_the_imbalance_prices_or_bets_on_them(tmp_path):
    data, settings = prices(), (*LIGHTS[3:], TANK)
    data["short"] = data.paid - 200  # it would always pay to buy nothing ahead
    world = market_world(tmp_path, data, *settings)
    before = {policy: run(world, policy) for policy in world.config.policies}
    for days in before.values():
        assert series(days, "market", "import_mw") == pytest.approx(series(days, "market", "nominated_mw"), abs=1e-6)
    data.loc["2025-03-11":, "short"] = 5000
    world = market_world(tmp_path, data, *settings)
    for policy, days in before.items():
        assert series(run(world, policy), "tank", "level_mwh").tolist() == series(days, "tank", "level_mwh").tolist()
    assert not any("imbalance_price" in note and "advance" in note for note in world.notes)


def test_the_checker_finds_a_nomination_that_did_not_clear(tmp_path):
    world = market_world(tmp_path, prices(), OWN)
    day, config = run(world, "own")[0], world.config
    bids = Table.of({**day.schedule.bids, ("market", "bid_0_price_per_mwh"): np.full(24, 20.0)})
    given = world.measured(day.date), day.schedule.commitments, day.dispatch.opening
    checker = Checker(config.system, 60, config.solver)
    with pytest.raises(CheckFailed, match="as its bids cleared"):
        checker.check(*given, day.dispatch, bids)
    costs = {**day.dispatch.costs, ("electricity", "imbalance"): 5.0}
    with pytest.raises(CheckFailed, match="imbalance"):
        checker.check(*given, replace(day.dispatch, costs=costs), day.schedule.bids)


@pytest.mark.parametrize(
    ("quantities", "words"), [([0, 10], "quantities must not"), ([40, 0], "import_mw"), ([5] * 17, "up to 16 steps")]
)
def test_curves_that_no_exchange_would_take_are_refused(tmp_path, quantities, words):
    with pytest.raises(SchedulingError, match=words):
        run(market_world(tmp_path, prices(), OWN, f"policies.own.options={{quantities: {quantities}}}"), "own")


def test_steps_that_change_nothing_are_left_out():
    curves = Curves(np.array([[-5, 10, 10.001, 30]]), np.array([[8, 8, 5, 2, 2.0001]]) - [0, 0, 0, 0, 0.0002])
    assert distinct_steps(curves, 0) == [(10, 8), (np.inf, 2)]
