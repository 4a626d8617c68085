from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from pytest import approx

from scenarios.records.from_files import read_record
from scenarios.records.synthetic import synthetic_record


def autocorrelation(values, lag):
    return np.corrcoef(values[lag:], values[:-lag])[0, 1]


def test_it_is_the_local_year_2019_and_marked_synthetic():
    record = synthetic_record()
    berlin = ZoneInfo("Europe/Berlin")
    assert (record.start, record.end) == (datetime(2019, 1, 1, tzinfo=berlin), datetime(2020, 1, 1, tzinfo=berlin))
    assert record.synthetic
    assert "synthetic" in record.source


def test_the_seed_decides():
    assert synthetic_record(1).digest() == synthetic_record(1).digest() != synthetic_record(2).digest()


@pytest.mark.parametrize("seed", range(5))
def test_it_has_the_statistics_of_tennet_2019(seed):
    check_statistics(synthetic_record(seed), spread=0.1 if seed else 0.03)  # seed 0 is the calibrated default


def test_the_measured_record_has_those_statistics(real_data):
    check_statistics(read_record([real_data / "wind" / "tennet-2019.csv"]), spread=0.03)


def check_statistics(record, spread):
    forecast, actual = record.per_unit(record.start, record.end, 15)
    error = actual - forecast
    assert actual.mean() == approx(0.345, abs=0.002)
    assert np.quantile(actual, [0.1, 0.5, 0.9]) == approx([0.07, 0.30, 0.70], abs=0.005)
    assert autocorrelation(actual.reshape(-1, 96).mean(axis=1), 1) == approx(0.65, abs=0.04)
    assert np.diff(actual).std() == approx(0.0094, rel=0.06)
    assert error.std() == approx(0.056, rel=spread)
    assert error.mean() == approx(0.002, abs=0.0005)
    for lag, expected, tolerance in [(1, 0.987, 0.005), (4, 0.916, 0.025), (24, 0.39, 0.06), (96, 0.08, 0.1)]:
        assert autocorrelation(error, lag) == approx(expected, abs=tolerance)
