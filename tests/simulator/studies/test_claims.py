"""The paper's claims on TenneT 2019, on two days picked for a shedding cost near that of its Table 2."""

import datetime as dt

import pytest
from pytest import approx

from simulator.config.loading import load_config
from simulator.studies.bench import Bench
from simulator.studies.findings import where
from simulator.studies.fit import fit
from simulator.studies.sampling import sampling
from simulator.studies.systems import flexibility, synergy
from simulator.world.records import load_records


@pytest.fixture(scope="module")
def bench(real_data):
    config = load_config("paper", wind=[real_data / "wind" / "tennet-2019.csv"])
    return Bench(config, load_records(config), high=dt.date(2019, 9, 13), low=dt.date(2019, 5, 25), counts=[10])


def test_sector_costs_at_matched_shedding_and_the_orderings_of_table_2(bench):
    rows = synergy(bench).sheets[0].rows
    # Heat is looser on calm days: its cost is 4 for each MWh made, and the rest depends on how the store is cycled.
    table = {"high": (276, 31.5, 37.1, 90.8, 0.05), "low": (1651, 31.7, 37.5, 95.2, 0.2)}
    for day, (shed, power, heat, gas, heat_tolerance) in table.items():
        whole, with_heat, with_gas = where(rows, day=day)
        assert whole["cost_shed"] == approx(shed, rel=0.1)
        assert (whole["cost_electricity_other"], whole["cost_gas"]) == approx((power, gas), rel=0.05)
        assert whole["cost_heat"] == approx(heat, rel=heat_tolerance)
        assert whole["curtailed_mwh"] == with_gas["curtailed_mwh"] == 0 < with_heat["curtailed_mwh"]
    assert rows[0]["cost"] < rows[1]["cost"]


def test_stores_and_power_to_gas_save_money_and_wind(bench):
    rows = flexibility(bench).sheets[0].rows
    for day in bench.dates:
        whole, *partly, neither = where(rows, day=day)
        assert all(whole["cost"] < each["cost"] < neither["cost"] for each in partly)
        assert whole["curtailed_mwh"] == 0 < neither["curtailed_mwh"]
        assert whole["cost_shed"] < neither["cost_shed"]


def test_latin_hypercube_scenarios_jump_more_and_cover_less(bench):
    rows = sampling(bench).sheets[0].rows
    for correlated, latin in (rows[:2], rows[2:]):
        assert latin["ramp_percent"] > 1.5 * correlated["ramp_percent"]
        assert latin["covered_percent"] < correlated["covered_percent"]
    assert rows[1]["promised_cost"] < rows[0]["promised_cost"]


def test_ramps_fit_t_best_and_the_windier_day_has_the_longer_memory(bench):
    fits, best, _ = fit(bench).sheets
    assert min(where(fits.rows, sample="ramps"), key=lambda row: row["distance"])["distribution"] == "t location-scale"
    assert best.rows[0]["epsilon"] > best.rows[1]["epsilon"]
