"""Days of 23 and 25 hours, profiles, and the choice of days."""

import datetime as dt

import numpy as np
import pytest
from pytest import approx

from scenarios.reading import TableOptions
from scheduler.schema.series import Profile
from simulator.errors import InputError
from tests.simulator.replay.worlds import FARM, hourly_record, power_demand, run, series, shipped_world, small_world


@pytest.mark.parametrize("step_minutes", [60, 15])
@pytest.mark.parametrize(
    ("first_day", "clock_hours"),
    [(dt.date(2019, 3, 30), [0, 1, *range(3, 24)]), (dt.date(2019, 10, 26), [0, 1, 2, *range(2, 24)])],
)
def test_a_clock_change_keeps_every_interval_and_its_energy(first_day, clock_hours, step_minutes):
    wind = np.arange(48 + len(clock_hours)) / 100
    system = {"demands": [power_demand(list(range(24)))], "wind_farms": [FARM]}
    days = run(small_world(system, hourly_record(wind, first_day=first_day), step_minutes=step_minutes))
    per_hour = 60 // step_minutes
    assert series(days, "farm", "available_mw") == approx(np.repeat(20 * wind, per_hour))
    assert days[1].ledger["wind_mwh"] == approx(20 * wind[24:-24].sum())
    assert days[1].dispatch.values["town", "demand_mw"] == approx(np.repeat(clock_hours, per_hour))


@pytest.mark.parametrize("gate_closure_hour", [0, 2, 23])
@pytest.mark.parametrize("date", ["2019-03-31", "2019-10-27"])
def test_any_gate_closure_and_a_short_look_ahead_work_on_a_clock_change(date, gate_closure_hour):
    settings = [f"gate_closure_hour={gate_closure_hour}", "dispatcher.lookahead_hours=3"]
    (day,) = run(shipped_world("paper", date, date, *settings), "stochastic")
    assert len(day.dispatch.values.matrix) == (23 if date == "2019-03-31" else 25)
    assert len(day.next_schedule.commitments.matrix) == 24


def test_the_ledger_of_a_day_by_hand():
    system = {"demands": [power_demand(10)], "wind_farms": [FARM | {"spill_cost_per_mwh": 100}]}
    (day,) = run(small_world(system, hourly_record([0.5] * 24, [1.0] * 4 + [0.25] * 20)))
    expected = {"wind_mwh": 180, "curtailed_mwh": 40, "shed_mwh": 100, "cost_spill": 4000, "cost_unserved": 120_000}
    expected |= {"cost": 124_000, "cost_electricity": 124_000}
    assert {key: value for key, value in day.ledger.items() if value} == approx(expected)


def demand_file(tmp_path, values):
    start = dt.datetime(2019, 5, 31, 22, tzinfo=dt.UTC)
    rows = [f"{(start + index * dt.timedelta(minutes=30)).isoformat()},{value}" for index, value in enumerate(values)]
    (tmp_path / "load.csv").write_text("\n".join(["time_utc,load", *rows]))
    return {"demands": [power_demand({"file": str(tmp_path / "load.csv"), "scale": 2})]}


def test_a_demand_file_is_averaged_to_the_step(tmp_path):
    days = run(small_world(demand_file(tmp_path, range(48)), hourly_record([0] * 24)))
    assert series(days, "town", "demand_mw") == approx(4 * np.arange(24) + 1)


def test_a_short_demand_file_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"load.csv: no value for town.demand_mw at 2019-06-01 23:00"):
        small_world(demand_file(tmp_path, [1] * 50), hourly_record([0] * 48), end="2019-06-02")


def test_a_file_with_a_negative_flow_of_water_is_refused(tmp_path):
    flow = demand_file(tmp_path, [1, -1] * 48)["demands"][0]["demand_mw"]
    pipe = {"name": "ab", "from_node": "a", "to_node": "b", "length_m": 1, "loss_w_per_m_k": 0, "max_flow_kg_s": 9}
    heat = {"flow": "fixed", "nodes": ["a", {"name": "b", "flow_kg_s": flow}], "pipes": [pipe]}
    with pytest.raises(InputError, match=r"load.csv: .* is -2 at .* 0 or more"):
        small_world({"heat": heat}, hourly_record([0] * 48))


def test_a_demand_file_takes_the_readers_options(tmp_path):
    rows = [f"01.06.2019 {hour:02}:00;1.{hour:03}" for hour in range(24)]
    (tmp_path / "last.csv").write_text("\n".join(["Zeit;Last", *rows]), encoding="utf-16")
    keys = {"file": str(tmp_path / "last.csv"), "timezone": "Europe/Berlin", "unit": "kW", "decimal": "comma"}
    days = run(small_world({"demands": [power_demand(keys | {"date_order": "dmy"})]}, hourly_record([0] * 24)))
    assert series(days, "town", "demand_mw") == approx(1 + np.arange(24) / 1000)
    assert set(TableOptions.model_fields) <= set(Profile.model_fields)
    with pytest.raises(InputError, match=r"last.csv.*unit: .*'kW'"):
        small_world({"demands": [power_demand(keys | {"unit": "PS"})]}, hourly_record([0] * 24))


def test_too_little_history_names_the_first_date_that_works():
    # 28 days are measured by the end of 28 January, so the 29th's morning can plan the 30th.
    with pytest.raises(InputError, match="the first date that works is 2019-01-30"):
        shipped_world("paper", "2019-01-29", "2019-02-05")
    assert len(run(shipped_world("paper", "2019-01-30", "2019-01-30"), "stochastic")) == 1


def test_a_date_outside_the_record_is_refused():
    with pytest.raises(InputError, match=r"the end, 2020-01-01, is outside.*2019-01-01 to 2019-12-31"):
        shipped_world("paper", "2019-12-30", "2020-01-01")
