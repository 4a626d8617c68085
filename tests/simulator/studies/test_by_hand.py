import datetime as dt

import numpy as np
import pytest
from pytest import approx

from scenarios.records.record import Record
from scheduler import Scenarios
from simulator.config.study import Config
from simulator.studies.bench import Bench, certain
from simulator.studies.findings import where
from simulator.studies.sampling import trajectory_scores
from simulator.studies.systems import flexibility, synergy
from simulator.studies.vss import _values
from tests.scheduler.days import CHP, GAS, WIND, demand, power_system

KEY = ("wind", "available_mw")
TERMS = {"up_cost_per_mwh": 16, "down_cost_per_mwh": -7}
CALM_OR_WINDY = Scenarios({KEY: np.repeat([[2.0], [8.0]], 24, axis=1)}, np.array([0.5, 0.5]))


def bench_of(system, daily_mw=(20,) * 6, **options):
    wind = np.repeat(daily_mw, 24).astype(float)
    record = Record(dt.datetime(2020, 1, 1, tzinfo=dt.UTC), 60, wind, wind, 100.0, "test")
    config = {"system": system, "timezone": "UTC", "scenarios": {"generator": "paper", "min_history_days": 1}}
    return Bench(Config.model_validate(config), {"wind": record}, **options)


def newsvendor(**terms):
    """Power costs 31 as scheduled, 37 if made on top, and refunds 28."""
    return bench_of(power_system(10, cost_per_mwh=10, heat_cost_per_mwh=1, regulation=TERMS | terms)).days[0]


def test_days_are_picked_by_their_forecast():
    bench = bench_of(power_system(10), [99, 99, 50, 0, 100, 90, 10, 20, 30, 40, 60, 70, 80])
    assert bench.dates == {"high": dt.date(2020, 1, 6), "low": dt.date(2020, 1, 7)}


def test_a_schedule_is_assessed_under_its_commitments():
    day = newsvendor()
    schedule = day.morning.plan_for(certain({KEY: np.full(24, 5.0)}))
    assert day.assess(schedule, CALM_OR_WINDY) / 24 == approx([5 * 31 + 3 * 37, 5 * 31 - 3 * 28])


def test_assessing_pays_for_reserve_once_and_stays_within_it():
    day = newsvendor(up_reserve_cost_per_mw_h=1, down_reserve_cost_per_mw_h=1)
    schedule = day.morning.plan_for(CALM_OR_WINDY)  # 8 are scheduled, with 6 of downward reserve
    assert day.assess(schedule, CALM_OR_WINDY) / 24 == approx([8 * 31 + 6, 8 * 31 + 6 - 6 * 28])
    assert day.assess(schedule, certain({KEY: np.zeros(24)})) / 24 == approx([8 * 31 + 6 + 2 * 1200])


def test_values_of_the_stochastic_solution_and_of_information():
    windy = certain({KEY: np.full(24, 8.0)})
    values = _values(newsvendor(), CALM_OR_WINDY, {"measured": windy}, {"measured": 24 * 2 * 31})
    hourly = {"wait_and_see": 155, "stochastic": 164, "mean_value": 168.5, "vss": 4.5, "evpi": 9}
    hourly |= {"measured_stochastic": 80, "measured_vss": 71 - 80, "measured_evpi": 80 - 62}
    assert values == approx({key: 24 * value for key, value in hourly.items()})


TOWN = {
    "demands": [demand("electricity", 10), demand("heat", 4, name="homes"), demand("gas", 7, name="works")],
    "wind_farms": [WIND | {"spill_cost_per_mwh": 100}],
    "chp": [CHP],
    "power_to_gas": [{"name": "p2g", "max_mw": 50, "efficiency": 0.5}],
    "gas_sources": [GAS],
}


# Heat makes the CHP burn 8 and give 4, so 14 of the 20 MW of wind are spare. Without heat, 10 are.
@pytest.mark.parametrize(
    ("system", "gas_mw", "spill_mw"), [("whole", 8 + 7 - 7, 0), ("power + heat", 8, 14), ("power + gas", 7 - 5, 0)]
)
def test_synergy(system, gas_mw, spill_mw):
    (row,) = where(synergy(bench_of(TOWN)).sheets[0].rows, day="high", system=system)
    assert row["cost_gas"] == approx(24 * 10 * gas_mw)
    assert row["cost"] == approx(24 * (10 * gas_mw + 100 * spill_mw))
    assert row["curtailed_percent"] == approx(100 * spill_mw / 20)


def test_a_backtest_pairs_the_days_and_compares_totals_only_for_equal_demands():
    bench = bench_of(TOWN, backtest=True)
    (row,) = where(flexibility(bench).sheets[2].rows, system="no P2G", measure="adjusted_cost")
    assert (row["difference"], row["low"]) == (approx(24 * (7 * 10 + 14 * 100)), None)
    assert {row["measure"] for row in synergy(bench).sheets[2].rows} == {"shed_mwh", "curtailed_mwh"}


def test_scores_of_trajectories():
    scores = trajectory_scores(np.array([[0.1, 0.1], [0.3, 0.7]]), np.array([0.75, 0.25]), np.array([0.2, 0.0]))
    assert scores["ose_percent"] == approx(0.75 * 10 + 0.25 * 50)
    assert (scores["ramp_percent"], scores["covered_percent"]) == approx((20, 50))
