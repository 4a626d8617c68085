"""Missing and impossible values in a run."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from simulator.errors import InputError
from simulator.replay.loop import simulate
from tests.simulator.replay.worlds import FARM, battery, hourly_record, power_demand, run, series, small_world

SYSTEM = {"demands": [power_demand(10)], "wind_farms": [FARM], "stores": [battery()]}


def test_a_short_gap_is_filled_from_the_past_and_counted():
    forecast, actual = np.full(24, 0.5), np.full(24, 0.4)
    forecast[[5, 6, 12]] = 0.6, 0.7, np.nan
    actual[[5, 6, 7, 20, 21]] = np.nan, np.nan, 0.9, 1.3, -0.1
    world = small_world(SYSTEM, hourly_record(forecast, actual))
    available = series(run(world), "farm", "available_mw")
    assert available[[5, 6, 7, 20, 21]] == approx([10, 12, 18, 20, 0])  # the 0.9 after the gap plays no part in it
    assert world.forecast(world.days[0])["farm", "available_mw"][12] == 10
    counts = {"filled_forecasts": 1, "filled_measurements": 2, "above_capacity": 1, "below_zero": 1}
    assert world.quality == counts | {"skipped_days": []}
    assert len([note for note in world.notes if not note.startswith("Horizon")]) == 4
    assert np.isnan(world.uncertain.records["wind"].actual_mw[5])


def with_long_gap():
    actual = np.full(24 * 5, 0.45)
    actual[30:60] = np.nan
    return hourly_record(np.full(24 * 5, 0.5), actual)


def test_a_long_gap_stops_the_run_with_its_dates():
    message = r"no measurement for 30 hours, from 2019-06-02 04:00 to 2019-06-03 10:00 UTC.*06-02 to 2019-06-03.*--skip"
    with pytest.raises(InputError, match=message):
        small_world(SYSTEM, with_long_gap())


@pytest.mark.parametrize("gate_closure_hour", [0, 10])
def test_skipped_days_leave_the_state_as_it_was(gate_closure_hour):
    world = small_world(SYSTEM, with_long_gap(), wind={"skip_gaps": True}, gate_closure_hour=gate_closure_hour)
    days = run(world)
    assert [day.date.day for day in days] == [1, 4, 5]
    assert world.quality["skipped_days"] == ["2019-06-02", "2019-06-03"]
    assert days[1].dispatch.opening == {("battery", "level_mwh"): approx(26)}
    resumed = list(simulate(world, "deterministic", after=days[0]))
    assert [day.ledger for day in resumed] == [day.ledger for day in days[1:]]


def test_a_record_that_ends_on_forecasts_alone_runs_to_its_last_measured_day():
    world = small_world(SYSTEM, hourly_record([0.5] * 72, [0.5] * 50 + [np.nan] * 22))
    assert world.days == [dt.date(2019, 6, 1), dt.date(2019, 6, 2)]
    assert world.notes[-1].endswith("for missing values: 2019-06-03")


def test_growing_capacity_scales_each_interval_by_its_own():
    record = replace(hourly_record([1.0] * 48), capacity_mw=np.repeat([2.0, 4.0], 24))
    assert [day.ledger["wind_mwh"] for day in run(small_world(SYSTEM, record))] == approx([240, 120])
