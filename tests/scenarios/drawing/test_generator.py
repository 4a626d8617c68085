import pickle
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from scenarios import View
from scenarios.base.errors import TooLittleHistory
from scenarios.drawing.generator import GeneratorSettings, require_history
from scenarios.drawing.reduction import reduce_backward
from scenarios.records.from_files import read_record
from scenarios.records.record import Record
from scenarios.records.synthetic import synthetic_record
from tests.scenarios.sets import draw_scenarios

RECORD = synthetic_record()
SETTINGS = GeneratorSettings(generator="paper")


def draw(record, day, hours=24):
    start = record.start + timedelta(days=day)
    view = record.view(start - timedelta(hours=14), start, start + timedelta(hours=hours))
    return draw_scenarios(view, SETTINGS, np.random.default_rng(day))


@pytest.mark.parametrize(
    ("day_forecast", "min_bin_size", "expected"),
    [
        (0.05, 8, {0.1: 0.75, 0.2: 0.25}),
        (0.15, 4, {0.3: 1}),
        (0.15, 5, {0.1: 0.5, 0.2: 1 / 6, 0.3: 1 / 3}),
        (0.75, 4, {0.9: 1}),
        (1.0, 4, {0.9: 1}),
        (0.05, 1000, {0.1: 0.25, 0.2: 1 / 12, 0.3: 1 / 6, 0.9: 0.5}),
        (np.nan, 4, {0.1: 0.25, 0.2: 1 / 12, 0.3: 1 / 6, 0.9: 0.5}),
    ],
)
def test_draws_follow_the_measurements_of_the_widened_bin(day_forecast, min_bin_size, expected):
    forecast = [0.05] * 8 + [0.15] * 4 + [0.95] * 12 + [day_forecast] * 2
    actual = [0.1] * 6 + [0.2] * 2 + [0.3] * 4 + [0.9] * 12
    settings = GeneratorSettings(
        generator="paper", draws=10_000, bins=10, min_bin_size=min_bin_size, min_history_days=1, epsilon=1
    )
    view = View(RECORD.start, 60, actual, forecast, slice(24, 26))
    values, counts = np.unique(draw_scenarios(view, settings, np.random.default_rng(0)).values, return_counts=True)
    assert dict(zip(values, counts / counts.sum(), strict=True)) == pytest.approx(expected, abs=0.015)


def test_neither_later_data_nor_other_calls_change_a_draw():
    first = draw(RECORD, 60)
    draw(RECORD, 200)
    actual, forecast = RECORD.actual_mw.copy(), RECORD.forecast_mw.copy()
    actual[59 * 96 + 40 :] = 0
    forecast[61 * 96 :] = 0
    assert_array_equal(draw(replace(RECORD, actual_mw=actual, forecast_mw=forecast), 60).values, first.values)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("step_minutes", "hours"), [(5, 25), (10, 24), (30, 25), (60, 23)])
@pytest.mark.parametrize("missing", [0.0, 0.2])
def test_any_step_with_gaps_and_a_long_calm(step_minutes, hours, missing):
    series = np.array(RECORD.per_unit(RECORD.start, RECORD.start + timedelta(days=70), step_minutes))
    series[:, : series.shape[1] // 2] = 0
    series[np.random.default_rng(0).random(series.shape) < missing] = np.nan
    values = draw(Record(RECORD.start, step_minutes, *series, 1.0, "test"), 60, hours).values
    assert values.shape == (500, hours * 60 // step_minutes)
    assert np.isin(values, series[1]).all()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("level", [0.0, 0.4, 1.0])
def test_constant_wind_gives_constant_scenarios(level):
    wind = np.full(40 * 24, level)
    assert_allclose(reduce_backward(draw(Record(RECORD.start, 60, wind, wind, 1.0, "test"), 35), 10).values, level)


def test_gaps_delay_the_time_at_which_history_is_enough():
    actual = RECORD.actual_mw.copy()
    actual[96:216] = np.nan
    record = replace(RECORD, actual_mw=actual)
    enough_at = record.start + timedelta(days=28, hours=30)
    require_history(record, enough_at, SETTINGS)
    with pytest.raises(TooLittleHistory, match=r"there are 27\.9 .*enough from 2019-01-30 05:00") as caught:
        require_history(record, enough_at - timedelta(minutes=1), SETTINGS)
    assert pickle.loads(pickle.dumps(caught.value)).enough_at == enough_at
    with pytest.raises(TooLittleHistory):
        draw(record, 29)


def test_a_record_that_never_has_enough_says_so():
    with pytest.raises(TooLittleHistory, match="365 in the whole record") as caught:
        require_history(RECORD, RECORD.end, GeneratorSettings(min_history_days=366))
    assert caught.value.enough_at is None


def test_scores_on_the_real_record(real_data):
    record = read_record([real_data / "wind" / "tennet-2019.csv"])
    crps, inside = [], []
    for day in range(90, 365):
        values = np.sort(draw(record, day).values, axis=0)
        actual = record.actual_mw[day * 96 : (day + 1) * 96] / record.capacity_mw
        half_spread = (2 * np.arange(500) - 499) @ values / 500**2
        crps.append(abs(values - actual).mean(axis=0) - half_spread)
        inside.append((values[24] <= actual) & (actual <= values[474]))
    assert np.mean(crps) == pytest.approx(0.0299, abs=0.0005)
    assert np.mean(inside) == pytest.approx(0.88, abs=0.01)
