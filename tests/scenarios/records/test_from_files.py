from datetime import UTC, datetime

import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_array_equal

from scenarios import RecordError
from scenarios.reading import read_series
from scenarios.records.from_files import read_record

HEADER = "time_utc,forecast_mw,actual_mw"
GOOD = ["2019-01-01T00:00Z,1,2", "2019-01-01T00:15Z,3,4", "2019-01-01T00:30Z,5,6"]


def write(path, *lines):
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def test_a_folder_is_joined_in_time_order_and_gaps_stay(tmp_path):
    write(tmp_path / "a.csv", "\ufeff" + HEADER, "2019-01-01T02:00+01:00,7,", "", GOOD[2], GOOD[1])
    write(tmp_path / "b.CSV", HEADER, *GOOD)
    write(tmp_path / "notes.txt", "not data")
    record = read_record([tmp_path])
    assert (record.start, record.end) == (datetime(2019, 1, 1, tzinfo=UTC), datetime(2019, 1, 1, 1, 15, tzinfo=UTC))
    assert (record.step_minutes, record.capacity_mw, record.synthetic) == (15, 7, False)
    assert_array_equal(record.forecast_mw, [1, 3, 5, nan, 7])
    assert_array_equal(record.actual_mw, [2, 4, 6, nan, nan])
    assert read_record([tmp_path], 20).capacity_mw == 20


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("yesterday,1,2", "not a time"),
        ("2019-01-01T00:45:10Z,1,2", "whole minute"),
        ("0219-01-01T00:45Z,1,2", "check the year"),
        ("2019-01-01T00:45Z,1,calm", "actual_mw 'calm' is not a number"),
        ("2019-01-01T00:45Z,inf,2", "not a number"),
        ("2019-01-01T00:45Z,1,5,2,5", "5 fields"),
        ("2019-01-01T00:37Z,1,2", "off the 15-minute grid"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, problem):
    with pytest.raises(RecordError, match=rf"wind\.csv, line 6: .*{problem}"):
        read_record([write(tmp_path / "wind.csv", HEADER, *GOOD, "", row)])


@pytest.mark.parametrize(
    ("lines", "problem"),
    [
        ([HEADER], "no data"),
        ([HEADER, GOOD[0]], "two rows"),
        ([HEADER.replace(",", ";"), *GOOD], "line 2"),
        ([HEADER, "2019-01-01 00:00,1,", "2019-01-01 01:00,1,"], "no measurements"),
        ([HEADER, "2019-01-01 00:00,1,", "2019-01-01 01:00,,1"], "different times"),
        ([HEADER, "2019-01-01,1,1", "2019-01-02,1,1"], "steps of 5 to 60"),
        ([HEADER, "2019-01-01 00:00,0,0", "2019-01-01 01:00,0,0"], "capacity is unknown"),
    ],
)
def test_an_unusable_file_is_named(tmp_path, lines, problem):
    with pytest.raises(RecordError, match=rf"wind\.csv.*{problem}"):
        read_record([write(tmp_path / "wind.csv", *lines)])


def test_bad_paths_are_named(tmp_path):
    with pytest.raises(RecordError, match=r"no \.csv"):
        read_record([tmp_path])
    with pytest.raises(RecordError, match=r"absent\.csv: cannot be read"):
        read_record([tmp_path / "absent.csv"])
    (tmp_path / "book.xlsx").write_bytes(b"PK\x03\x04\xff\xfe")
    with pytest.raises(RecordError, match="damaged"):
        read_record([tmp_path / "book.xlsx"])


def test_a_series_is_chosen_by_name_or_as_the_only_one(tmp_path):
    wind = write(tmp_path / "wind.csv", HEADER, *GOOD)
    assert read_series(wind, "actual_mw").tolist() == [2, 4, 6]
    with pytest.raises(RecordError, match="name the column"):
        read_series(wind, None)
    price = read_series(write(tmp_path / "p.csv", "price,time_utc", "-3,2019-01-01", "4,2019-01-02", "5,2019-01-04"))
    assert_array_equal(price, [-3, 4, nan, 5])
    assert list(price.index) == list(pd.date_range("2019-01-01", periods=4, tz="UTC"))


@pytest.mark.parametrize(("name", "step_minutes"), [("tennet-2006.csv", 15), ("50hertz-2019-hourly.csv", 60)])
def test_real_records_keep_their_energy(real_data, name, step_minutes):
    path = real_data / "wind" / name
    record = read_record([path])
    assert record.step_minutes == step_minutes
    assert pd.Series(record.actual_mw).sum() == pytest.approx(pd.read_csv(path)["actual_mw"].sum())
