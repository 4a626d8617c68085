"""Days of 30-minute steps, worked by hand."""

import pandas as pd
import pytest
from pytest import approx

from simulator.runs.tables import open_run
from tests.simulator.figures.reading import morrow, read_rows
from tests.simulator.figures.town import write_study
from tests.simulator.report.runs import page_data

ONE_POLICY = {"deterministic": {}}


@pytest.mark.parametrize(
    ("step_minutes", "hour_mw", "imbalance"),
    [(30, [2, 6], 6), (30, [1, 3, 5, 7], 6), (30, [4], 0), (15, [2, 6], 6), (60, [2, 6], 0)],
)
@pytest.mark.parametrize(("date", "hours"), [("2019-06-01", 24), ("2019-03-31", 23), ("2019-10-27", 25)])
def test_one_nomination_serves_both_halves_of_an_hour(tmp_path, step_minutes, hour_mw, imbalance, date, hours):
    """Any nomination from 2 to 6 MW misses by 2 MWh an hour, at 3. The hour's 4 MWh cost 10 each."""
    system = {
        "demands": [{"name": "works", "carrier": "gas", "demand_mw": hour_mw * 24}],
        "gas_sources": [{"name": "well", "max_mw": 10, "price_per_mwh": 10, "imbalance_cost_per_mwh": 3}],
    }
    study = write_study(tmp_path, system, wind={}, start=date, end=date, step_minutes=step_minutes, policies=ONE_POLICY)
    morrow("run", study, "--out", tmp_path / "out")
    (row,) = read_rows(tmp_path / "out" / "daily.csv")
    assert (float(row["cost_supply"]), float(row["cost_imbalance"])) == approx((40 * hours, imbalance * hours))
    day = page_data(tmp_path / "out")["explorer"]["days"][date]
    assert (len(day["hours"]), day["steps"]) == (hours, hours * 60 // step_minutes)


@pytest.mark.parametrize(("hour_mw", "halves_mw"), [([2, 6, 12, 20], [4, 16]), ([4, 16], [4, 16]), ([10], [10, 10])])
def test_a_record_of_any_step_is_averaged_or_held(tmp_path, hour_mw, halves_mw):
    system = {
        "demands": [{"name": "town", "carrier": "electricity", "demand_mw": 10}],
        "wind_farms": [{"name": "farm", "capacity_mw": 20}],
    }
    study = write_study(tmp_path, system, end="2019-06-01", step_minutes=30, policies=ONE_POLICY)
    times = pd.date_range("2019-05-31 22:00Z", periods=24 * len(hour_mw), freq=f"{60 // len(hour_mw)}min", name="time")
    pd.DataFrame({"forecast_mw": 10, "actual_mw": hour_mw * 24}, times).to_csv(tmp_path / "wind.csv")
    morrow("run", study, "--out", tmp_path / "out")
    run, missed_mwh = open_run(tmp_path / "out"), 12 * (10 - halves_mw[0])
    assert run.daily().iloc[0][["wind_mwh", "shed_mwh", "curtailed_mwh"]].tolist() == approx([240, *[missed_mwh] * 2])
    assert run.dispatch("deterministic")["farm", "output_mw"].tolist() == approx([halves_mw[0], 10] * 24)
