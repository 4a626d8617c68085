import datetime as dt
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from numpy import nan
from numpy.testing import assert_array_equal

from scenarios import RecordError
from scenarios.reading import ReadOptions, TableOptions, limits, read_series, read_wind
from scenarios.records.from_files import read_record

HEADER = "time_utc,forecast_mw,actual_mw"
T0, T1, T2 = "2019-01-20 00:00", "2019-01-20 00:15", "2019-01-20 00:30"


@pytest.mark.parametrize(
    "folder", ["tennet-monthly", "smard-english", "entsoe-old", "entsoe-new-day", "entsoe-new-year"]
)
def test_real_exports_give_their_energy(real_data, folder):
    expected = pd.read_csv(real_data / "exports" / "expected.csv", index_col=0).loc[folder]
    wind = read_wind([real_data / "exports" / folder])
    energies = [np.nansum(mw) * wind.step_minutes / 60 for mw in (wind.forecast_mw, wind.actual_mw)]
    assert [len(wind.actual_mw), *energies] == pytest.approx(expected.tolist(), abs=0.06)
    assert not wind.conflicts and "Current" not in "".join(wind.notes)


def test_real_monthly_files_equal_the_clean_record(real_data):
    monthly, clean = (read_record([real_data / path]) for path in ("exports/tennet-monthly", "wind/tennet-2006.csv"))
    assert monthly.digest() == clean.digest()


@pytest.mark.parametrize(
    ("folder", "cause"), [("smard-german-no-overlap", "different times"), ("forecast-only", "no measurements")]
)
def test_real_exports_that_make_no_record(real_data, folder, cause):
    with pytest.raises(RecordError, match=cause):
        read_wind([real_data / "exports" / folder])


def test_smard_files_are_paired_by_header_with_their_own_steps(write, tmp_path):
    head = "Datum von;Datum bis;{} [MWh];Wind Offshore [MWh];Wind Onshore [MWh]"
    write(head.format("Photovoltaik und Wind"), "01.02.2023 00:00;01.02.2023 01:00;9;1.000,50;2,00", name="a.csv")
    rows = ["01.02.2023 00:00;01.02.2023 00:15;9;1,25;2", "01.02.2023 00:15;01.02.2023 00:30;9;-;2"]
    write(head.format("Biomasse"), *rows, name="b.csv")
    wind = read_wind([tmp_path, tmp_path / "a.csv"])
    assert wind.start == dt.datetime(2023, 1, 31, 23, tzinfo=dt.UTC)
    assert_array_equal([wind.forecast_mw, wind.actual_mw], [[1002.5] * 4, [13, nan, nan, nan]])


def test_entsoe_files_are_added_and_the_day_ahead_forecast_is_taken(write, tmp_path):
    head = "MTU (CET/CEST),Area,Intraday (MW),Day-ahead (MW),Current (MW),Actual (MW)"
    for name in ("ONSHORE.csv", "OFFSHORE.csv"):
        write(
            head,
            "26/10/2025 02:45:00 (CEST) - 26/10/2025 02:00:00 (CET),X,9,3,9,4",
            "26/10/2025 02:00:00 (CET) - 26/10/2025 02:15:00 (CET),X,9,1,9,2",
            name=name,
        )
    wind = read_wind([tmp_path])
    assert wind.start == dt.datetime(2025, 10, 26, 0, 45, tzinfo=dt.UTC)
    assert_array_equal([wind.forecast_mw, wind.actual_mw], [[6, 2], [8, 4]])


def test_later_tennet_export(write):
    head = "Datum;Startzeit;prognostiziert [MW];tatsaechlich [MW];Anteil Offshore [MW]"
    wind = read_wind([write(head, "2017-07-01;00:00:00;1,5;2;1", "2017-07-01;00:15:00;3;4;1")])
    assert wind.start == dt.datetime(2017, 6, 30, 22, tzinfo=dt.UTC)
    assert_array_equal([wind.forecast_mw, wind.actual_mw], [[1.5, 3], [2, 4]])


def test_open_power_system_data_asks_for_the_region(write):
    head = "utc_timestamp,cet_cest_timestamp," + ",".join(
        f"{r}_wind_generation_{k}" for r in "AB" for k in ("actual", "forecast")
    )
    path = write(head, *(f"2019-01-01T0{h}:00:00Z,2019-01-01T0{h + 1}:00:00+0100,1,2,3,4" for h in (0, 1)))
    with pytest.raises(RecordError, match=r"--forecast-column.*A_wind.*B_wind"):
        read_wind([path])
    wind = read_wind(
        [path], ReadOptions(forecast_column="B_wind_generation_forecast", actual_column="b_wind_generation_actual")
    )
    assert_array_equal([wind.forecast_mw, wind.actual_mw], [[4, 4], [3, 3]])


@pytest.mark.parametrize("kind", ["xlsx", "xls", "zip"])
def test_workbooks_and_archives(tmp_path, kind):
    rows = [
        ["Synthetic"],
        [],
        ["Time", "Forecast", "Actual"],
        [dt.datetime(2019, 1, 2), 1.234, 2],
        [dt.datetime(2019, 1, 2, 1), 3, "4,5"],
    ]
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("wind")
    for i, row in enumerate(rows):
        new.active.append(row)
        for j, cell in enumerate(row):
            sheet.write(i, j, cell, xlwt.easyxf(num_format_str="general" if j else "yyyy-mm-dd hh:mm"))
    new.save(tmp_path / "w.xlsx")
    old.save(tmp_path / "w.xls")
    with ZipFile(tmp_path / "w.zip", "w") as archive:
        archive.write(tmp_path / "w.xlsx", "inner/w.xlsx")
    wind = read_wind([tmp_path / f"w.{kind}"])
    assert wind.start == dt.datetime(2019, 1, 2, tzinfo=dt.UTC)
    assert_array_equal([wind.forecast_mw, wind.actual_mw], [[1.234, 3], [2, 4.5]])


@pytest.mark.parametrize(
    ("day", "value", "flag", "options", "month", "mw"),
    [
        ("01/02/2024", "1", "--date-order", {"date_order": "mdy"}, 1, 1),
        ("01/02/2024", "1", "--date-order", {"date_order": "dmy"}, 2, 1),
        ("2024-03-01", "1.234", "--decimal", {"decimal": "comma"}, 3, 1234),
        ("2024-03-01", "1.234", "--decimal", {"decimal": "point"}, 3, 1.234),
    ],
)
def test_what_is_ambiguous_needs_an_option(write, day, value, flag, options, month, mw):
    path = write("time;forecast;actual", f"{day} 00:00;{value};2", f"{day} 01:00;3;4")
    with pytest.raises(RecordError, match=f"line 2.*{flag}"):
        read_wind([path])
    wind = read_wind([path], ReadOptions(**options))
    assert (wind.start.month, wind.forecast_mw[0]) == (month, mw)


def test_conflicts_stay_missing_and_capacity_is_carried_forward(write):
    path = write(HEADER + ",capacity_mw", f"{T0},1,2,10", f"{T1},3,4,", f"{T2},5,6,20", f"{T1},3,9,")
    (conflict,) = read_wind([path]).conflicts
    assert "line 3" in conflict and "line 5" in conflict
    assert_array_equal(read_record([path]).actual_mw, [2, nan, 6])
    assert_array_equal(read_record([path]).capacity_mw, [10, 10, 20])
    assert read_record([path], 7).capacity_mw == 7


def test_only_power_is_converted(write):
    path = write("time,value [kWh]", f"{T0},500", f"{T1},250")
    assert read_series(path).tolist() == [2, 1]
    assert read_series(path, options=TableOptions(), to="").tolist() == [500, 250]


@pytest.mark.parametrize("limit", ["FILE_BYTES", "UNZIPPED_BYTES", "ROWS", "INTERVALS"])
def test_limits(tmp_path, monkeypatch, limit):
    with ZipFile(tmp_path / "w.zip", "w", ZIP_DEFLATED) as archive:
        archive.writestr("w.csv", f"{HEADER}\n{T0},1,2\n{T1},3,4\n")
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(RecordError, match="the limit of"):
        read_wind([tmp_path])


def test_a_far_off_cell_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["ZZ100000"] = 1
    book.save(tmp_path / "w.xlsx")
    with pytest.raises(RecordError, match="the limit of"):
        read_wind([tmp_path])


def test_a_row_of_units_and_words_of_time_in_a_header(write):
    path = write(
        "time,forecast per interval,actual per interval", ",[MWh],[MWh]", ",-,-", f"{T0},1,2", f"{T1},3,4", "Total,4,6"
    )
    wind = read_wind([path])
    assert_array_equal([wind.forecast_mw, wind.actual_mw], [[4, 12], [8, 16]])


def test_a_step_that_changes_within_a_file_keeps_the_energy(write):
    times = [*pd.date_range("2019-01-01", periods=48, freq="h"), *pd.date_range("2019-01-03", periods=96, freq="15min")]
    wind = read_wind([write("time_utc,forecast_mwh,actual_mwh", *(f"{time},1,1" for time in times))])
    assert wind.actual_mw.tolist() == [1] * 192 + [4] * 96


def test_an_hourly_forecast_beside_quarter_hours_is_held(write):
    times = pd.date_range("2019-01-01", periods=96, freq="15min")
    wind = read_wind([write(HEADER, *(f"{time},{'' if time.minute else time.hour},1" for time in times))])
    assert wind.forecast_mw.tolist() == [time.hour for time in times]


def test_daily_prices_follow_local_days(write):
    path = write("Datum;Preis", "30.03.2019;1,5", "31.03.2019;2", "01.04.2019;3")
    assert read_series(path, to="per MWh").tolist() == [1.5] * 24 + [2] * 23 + [3] * 24


@pytest.mark.parametrize(
    ("header", "extra"),
    [("time,forecast,actual,unit,timezone", ",kW,CET"), ("time (Europe/Madrid),ForecastkW,ActualkW", "")],
)
def test_unit_and_zone_are_taken_wherever_they_are_written(write, header, extra):
    wind = read_wind([write(header, f"{T0},1000,2000{extra}", f"{T1},1000,3000{extra}")])
    assert (wind.start.hour, wind.actual_mw.tolist()) == (23, [2, 3])
