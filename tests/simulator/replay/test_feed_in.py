"""A negative demand is a net feed-in."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from simulator import load_config
from simulator.runs.backtest import backtest
from tests.scheduler.days import branch, demand, replay
from tests.simulator.replay.worlds import hourly_record, run, small_world

CASES = Path(__file__).parents[2] / "cases"
GRID = {"name": "grid", "import_mw": 20, "export_mw": 20, "price_per_mwh": 10}


@pytest.mark.parametrize("minutes", [60, 15])
@pytest.mark.parametrize(("case", "cost"), [("negative-bus-load", 24 * 60 * 20), ("net-feed-in", (100 - 12) * 50)])
def test_a_feed_in_counts(case, cost, minutes, tmp_path):
    config = load_config(CASES / case / "study.yaml", [f"step_minutes={minutes}"])
    assert backtest(config, tmp_path).summary["policies"]["deterministic"]["totals"]["cost"] == approx(cost)


def test_a_file_may_hold_one(tmp_path):
    times = pd.date_range("2019-05-31 22:00", periods=24, freq="h", tz="UTC", name="time")
    pd.Series([5, -3] * 12, times, name="load_mw").to_csv(tmp_path / "load.csv")
    system = {"demands": [demand("electricity", {"file": str(tmp_path / "load.csv")})], "grid_connections": [GRID]}
    (day,) = run(small_world(system, hourly_record(np.zeros(24)), start="2019-06-01", end="2019-06-01"))
    assert day.ledger["cost"] == approx(12 * (5 - 3) * 10)


@pytest.mark.parametrize("carrier", ["electricity", "gas", "heat"])
def test_it_serves_a_demand_beside_it_and_the_rest_is_shed(carrier):

    day = replay({"demands": [demand(carrier, 5), demand(carrier, -2, name="roofs")]})
    assert day("main", f"{carrier}_unserved_mw") == approx([3])


def test_only_the_positive_part_shifts():
    shifting = demand("electricity", -1) | {"shift": {"max_mw": 2, "cost_per_mwh": 1}}
    day = replay({"demands": [shifting], "grid_connections": [GRID]}, 3, {"load": [-3, 1, -3], "grid": [90, 50, 10]})
    assert day("load", "reduced_mw") == approx([0, 1, 0])
    assert day.cost == approx(-3 * 90 - 2 * 10 + 1)


def test_what_nothing_can_take_is_dumped():
    day = replay({"heat": {"dumped_cost_per_mwh": 7}, "demands": [demand("heat", -2)]})
    assert (*day("main", "heat_dumped_mw"), day.cost) == approx((2, 14))


def test_waste_heat_at_a_source_goes_down_the_pipe():
    pipe = branch("a", "b", length_m=100, loss_w_per_m_k=0, max_flow_kg_s=50)
    spec = {
        "heat": {"nodes": ["a", "b"], "pipes": [pipe]},
        "demands": [demand("heat", -2, "a"), demand("heat", 3, "b", "flats")],
        "electric_boilers": [{"name": "kettle", "heat_node": "a", "max_mw": 10}],
        "grid_connections": [GRID],
    }
    assert replay(spec)("kettle", "output_mw") == approx([1])
