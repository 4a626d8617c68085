from dataclasses import replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from numpy import nan
from numpy.testing import assert_allclose

from scenarios import RecordError
from scenarios.base.arrays import resample
from scenarios.drawing.scenario_set import ScenarioSet
from scenarios.records.record import Record
from scenarios.records.synthetic import synthetic_record

START = datetime(2019, 1, 1, tzinfo=UTC)
RECORD = Record(START, 30, [10, 30, 50, 70, 20, 40], [-5, 40, nan, 60, 100, 150], 100.0, "test")


def at(minutes):
    return START + timedelta(minutes=minutes)


def test_longer_steps_average_and_keep_gaps():
    forecast, actual = RECORD.per_unit(at(-60), at(240), 60)
    assert_allclose(forecast, [nan, 0.2, 0.6, 0.3, nan])
    assert_allclose(actual, [nan, 0.2, nan, 1.0, nan])


def test_shorter_steps_hold():
    assert_allclose(RECORD.per_unit(at(15), at(75), 15)[0], [0.1, 0.3, 0.3, 0.5])


def test_steps_that_straddle_intervals_weigh_them_by_time():
    assert_allclose(RECORD.per_unit(at(10), at(100), 45)[0], [(2 + 7.5) / 45, (1.5 + 15 + 7) / 45])


@pytest.mark.parametrize(("minute", "measured"), [(-90, 0), (0, 0), (59, 1), (60, 2), (61, 2)])
def test_a_view_holds_only_finished_intervals(minute, measured):
    view = RECORD.view(at(minute), at(60), at(120))
    assert_allclose(view.actual, [0, 0.4][:measured])
    assert_allclose(view.forecast, [0.1, 0.3, 0.5, 0.7])
    assert_allclose(resample(view.forecast[view.day], view.step_minutes, 60), [0.6])


def test_a_view_is_a_read_only_copy():
    view = RECORD.view(at(60), at(60), at(120))
    for values in (view.actual, view.forecast):
        assert values.base is None
        assert not values.flags.writeable


@pytest.mark.parametrize(("month", "day", "hours"), [(3, 31, 23), (6, 1, 24), (10, 27, 25)])
def test_days_with_a_clock_change_keep_every_interval(month, day, hours):
    record = synthetic_record()
    start = datetime(2019, month, day, tzinfo=ZoneInfo("Europe/Berlin"))
    end = start + timedelta(days=1)
    view = record.view(start - timedelta(hours=14), start, end)
    assert len(resample(view.forecast[view.day], view.step_minutes, 60)) == hours
    assert_allclose(resample(view.forecast[view.day], view.step_minutes, 60), record.per_unit(start, end, 60)[0])


@pytest.mark.parametrize(("minute", "problem"), [(-30, "before the record"), (10, "inside one of")])
def test_a_day_off_the_record_is_refused(minute, problem):
    with pytest.raises(RecordError, match=problem):
        RECORD.view(START, at(minute), at(120))


def test_the_digest_follows_content_not_source():
    assert replace(RECORD, source="moved", capacity_mw=100).digest() == RECORD.digest()
    for change in ({"capacity_mw": 90}, {"start": at(30)}, {"step_minutes": 15}, {"actual_mw": np.ones(6)}):
        assert replace(RECORD, **change).digest() != RECORD.digest()


def test_a_scenario_set_resamples_and_weighs():
    scenarios = ScenarioSet([[0, 0.4], [0.8, 0.8]], [0.75, 0.25], 30)
    assert_allclose(scenarios.mean(), [0.2, 0.5])
    assert_allclose(scenarios.at_step(60).values, [[0.2], [0.8]])
    assert_allclose(scenarios.at_step(15).values[0], [0, 0, 0.4, 0.4])
    with pytest.raises(ValueError, match="add up to 1"):
        replace(scenarios, probabilities=[0.5, 0.4])
