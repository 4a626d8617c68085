import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from scenarios import RecordError
from scenarios.reading import ReadOptions, read_wind

SPRING, AUTUMN = "2019-03-31", "2019-10-27"


def local_times(day, step=15):
    return pd.date_range(day, f"{day} 23:59", freq=f"{step}min", tz="Europe/Berlin")


def rows_of(day, step=15):
    return [f"{time:%Y-%m-%d %H:%M},{i},{i}" for i, time in enumerate(local_times(day, step))]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("day", "step", "count"), [(SPRING, 15, 92), (AUTUMN, 15, 100), (SPRING, 60, 23), (AUTUMN, 60, 25)]
)
def test_a_clock_change_shows_the_zone_and_keeps_every_interval(write, day, step, count, order):
    wind = read_wind([write("time,forecast,actual", *rows_of(day, step)[::order])])
    assert (wind.start, wind.actual_mw.tolist()) == (local_times(day)[0], list(range(count)))


def test_a_month_without_a_clock_change_is_read_like_its_neighbour(write, tmp_path):
    write("time,forecast,actual", *rows_of(SPRING), name="a.csv")
    write("time,forecast,actual", *rows_of("2019-03-30"), name="b.csv")
    assert read_wind([tmp_path]).actual_mw.tolist() == [*range(96), *range(92)]


def test_an_unsorted_repeated_hour_needs_an_option(write):
    rows = rows_of(AUTUMN)
    path = write("time,forecast,actual", *rows[::2], *rows[1::2])
    with pytest.raises(RecordError, match="--repeated-hour"):
        read_wind([path])
    assert read_wind([path], ReadOptions(repeated_hour="order")).actual_mw.tolist() == list(range(100))
    assert pd.isna(read_wind([path], ReadOptions(repeated_hour="drop")).actual_mw).sum() == 8


def test_values_in_the_skipped_hour_are_refused(write):
    with pytest.raises(RecordError, match=r"line 3.*--timezone"):
        read_wind([write("Zeit,Prognose,Ist", f"{SPRING} 01:00,1,1", f"{SPRING} 02:00,1,1")])


@pytest.mark.parametrize(
    ("day", "values"), [(SPRING, [*range(8), 0, 0, 0, 0, *range(8, 92)]), (SPRING, range(92)), (AUTUMN, range(100))]
)
def test_positions_in_the_day(write, day, values):
    rows = [f"{'' if i else day};{i + 1};{value};{value};;" for i, value in enumerate(values)]
    wind = read_wind(
        [write("Titel;;", "Datum;Position;prognostiziert [MW];tatsächlich [MW];", *rows, encoding="latin-1")]
    )
    assert (wind.start, wind.actual_mw.tolist()) == (local_times(day)[0], sorted(set(values)))


@settings(max_examples=120, deadline=None, derandomize=True)
@given(
    day=st.sampled_from([SPRING, AUTUMN, "2020-02-29"]),
    step=st.sampled_from([5, 10, 15, 30, 60]),
    spelling=st.sampled_from(
        ["%Y-%m-%dT%H:%M%z", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p", "%b %d, %Y %H:%M:%S", "%d-%b-%Y %H:%M"]
    ),
    stamps=st.sampled_from(["start", "end", "end on the same clock"]),
    separator=st.sampled_from(",;\t|"),
    marks=st.sampled_from([",.", ".,", " ,"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    unit=st.sampled_from(["MW", "kW", "MWh"]),
    title=st.sampled_from([[], [["Synthetic"], ["Stand", "01.01.2024"]]]),
    case=st.sampled_from([str, str.upper, str.lower]),
    level=st.integers(-1000, 10**8),
)
def test_round_trip(
    tmp_path_factory, day, step, spelling, stamps, separator, marks, encoding, newline, unit, title, case, level
):
    times, length = local_times(day, step), pd.Timedelta(minutes=step)
    written = (
        times
        if stamps == "start"
        else times + length
        if stamps == "end" or "%z" in spelling
        else times.tz_localize(None) + length
    )
    values = [(level + 37 * i) / 100 for i in range(len(times))]
    texts = [f"{value:,.2f}".translate(str.maketrans(",.", marks)) for value in values]
    rows = [*title, ["Zeit", f"Prognose [{unit}]", f"tatsächlich [{unit}]"]]
    rows += [[time.strftime(spelling), text, text] for time, text in zip(written, texts, strict=True)]
    lines = (separator.join(f'"{cell}"' if separator in cell else cell for cell in row) for row in rows)
    path = tmp_path_factory.mktemp("dialect") / "w.csv"
    path.write_bytes(case(newline.join(lines)).encode(encoding))
    wind = read_wind([path], ReadOptions(stamps=stamps.split()[0]))
    assert (wind.start, wind.step_minutes) == (times[0], step)
    assert_allclose(wind.actual_mw / {"MW": 1, "kW": 0.001, "MWh": 60 / step}[unit], values)
