"""A unit of 10 MW costs 60 and sells at 62. Its start costs 6,000, so it repays after 300 hours."""

import numpy as np
import pytest
from pytest import approx

from morrow import backtest
from tests.simulator.replay.worlds import hours_from, run, series, total_cost, written_config, written_world

STUDY = """
start: 2025-04-01
end: 2025-04-02
policies: {deterministic: {}}
system:
  generators: [{name: unit, max_mw: 10, min_mw: 4, cost_per_mwh: 60, commitment: {start_cost: 6000}}]
  grid_connections: [{name: grid, import_mw: 0, export_mw: 10, price_per_mwh: {file: data.csv, column: price}}]
"""


def margin_for(hours):
    return hours_from("2025-04-01", 40, price=np.where(np.arange(40 * 24) < hours, 62, 30))


@pytest.mark.parametrize("margin_hours", [310, 960])
def test_a_start_that_repays_after_300_hours_is_made(tmp_path, margin_hours):
    days = run(written_world(tmp_path, STUDY, margin_for(margin_hours)))
    assert series(days, "unit", "output_mw") == approx(np.full(48, 10))
    assert total_cost(days) == approx(6000 - 48 * 20)


def test_a_start_whose_margin_ends_before_it_repays_is_not(tmp_path):
    assert total_cost(run(written_world(tmp_path, STUDY, margin_for(290)))) == 0


def test_nor_is_one_whose_file_ends_before_it_repays(tmp_path):
    assert total_cost(run(written_world(tmp_path, STUDY, margin_for(960)[:288]))) == 0


@pytest.mark.parametrize(
    ("settings", "cost"),
    [
        (["planner.horizon_hours=288"], 0),
        (["policies.deterministic.horizon_hours=288"], 0),
        (["planner.horizon_hours=312"], 5040),
        (["planner.horizon_hours=48", "planner.longest_horizon_hours=312"], 5040),
    ],
)
def test_a_given_horizon_is_lengthened_only_on_request(tmp_path, settings, cost):
    assert total_cost(run(written_world(tmp_path, STUDY, margin_for(960), settings))) == approx(cost)


def test_a_resumed_run_looks_as_far_as_an_unbroken_one(tmp_path):
    data = margin_for(960)
    data.loc[:"2025-04-03", "price"] = 30  # so the start is planned after the break
    short, whole = (written_config(tmp_path, STUDY, data, [f"end=2025-04-0{last}"]) for last in (1, 5))
    backtest(short, tmp_path / "resumed")
    resumed = backtest(whole, tmp_path / "resumed", resume=True).summary["policies"]["deterministic"]
    unbroken = backtest(whole, tmp_path / "unbroken").summary["policies"]["deterministic"]
    assert resumed["adjusted_cost"] == unbroken["adjusted_cost"] == approx(6000 - 48 * 20)
