from datetime import datetime, timedelta
from pathlib import Path

import pytest

from scenarios.reading import ReadOptions
from simulator import load_config
from simulator.cli.reading_flags import FLAGS
from simulator.store import RunStore
from tests.smard_server import ms

HEADER = "time_utc,forecast_mw,actual_mw"
CREDIT = "Bundesnetzagentur | SMARD.de, CC BY 4.0"
ONE_DAY = ("--start", "2019-04-02", "--end", "2019-04-02")
RUN = ("run", "paper", "--policy", "deterministic")


def write_hours(actual, extra=""):
    """From 2019-04-01 00:00 UTC, with a forecast of 52 MW."""
    rows = (f"{datetime(2019, 4, 1) + timedelta(hours=hour):%FT%TZ},52,{value}\n" for hour, value in enumerate(actual))
    Path("wind.csv").write_text(f"{HEADER}\n{''.join(rows)}{extra}")


def write_faulty():
    write_hours([50] * 30 + [""] + [50] * 19 + [""] * 30 + [50] * 50 + [141] + [50] * 20)


def provenance(folder="outputs/paper"):
    with RunStore.open(Path(folder, "run.sqlite")) as store:
        return store.provenance


def test_check_reports_a_short_gap_a_long_gap_and_a_value_above_capacity(morrow):
    write_faulty()
    result = morrow("data", "check", "wind.csv", "--capacity-mw", "100")
    assert result.exit_code == 0
    for text in (
        "Span: 2019-04-01 00:00 to 2019-04-07 07:00 UTC, 151 steps of 60 minutes",
        "Gaps: 2, 31 h in all\n    2019-04-02 06:00 to 2019-04-02 07:00 UTC, 1 h\n"
        "    2019-04-03 02:00 to 2019-04-04 08:00 UTC, 30 h\n",
        "Above capacity: 1, 1 h in all\n    2019-04-06 10:00",
        "Spikes: 1, 1 h in all\n    2019-04-06 10:00",
        "Bias: 1.2 MW",  # (119 * 2 - 89) / 120
        "Mean absolute error: 2.7 MW",  # (119 * 2 + 89) / 120
        "Root mean square error: 8.4 MW",  # the root of (119 * 4 + 7921) / 120
    ):
        assert text in result.stdout
    assert "Warning" not in result.stdout


def test_a_long_gap_stops_a_run_unless_skipped_and_all_is_counted(morrow):
    write_faulty()
    command = (*RUN, "--wind", "wind.csv", "--set", "wind.capacity_mw=100")
    stopped = morrow(*command)
    assert stopped.exit_code == 2 and "30 hours" in stopped.stderr
    result = morrow(*command, "--skip-gaps")
    run = provenance()
    assert run.quality["skipped_days"] == ["2019-04-03", "2019-04-04"]
    assert (run.quality["filled_measurements"], run.quality["above_capacity"]) == (1, 1)
    said = " ".join(result.stderr.split())
    assert len(run.notes) >= 3 and all(note.removeprefix(f"{Path.cwd()}/") in said for note in run.notes)


def test_conflicts_and_a_difference_in_level_reach_check_and_run(morrow):
    write_hours([13] * 72, extra="2019-04-02T05:00:00Z,52,14\n")
    checked = morrow("data", "check", "wind.csv").stdout
    assert "Conflicting duplicates: 1\n" in checked and "forecast averages 52.0 MW" in checked
    assert morrow(*RUN, "--wind", "wind.csv", *ONE_DAY).exit_code == 0
    notes = "\n".join(provenance().notes)
    assert "forecast averages 52.0 MW" in notes and notes.count("2019-04-02 05:00") == 1


def test_convert_follows_the_flags_and_keeps_gaps_and_capacity(morrow):
    Path("in.csv").write_text("t;a;b;c\n01/02/2019 01:15;1,5;2;9\n01/02/2019 01:30;1;;9\n01/02/2019 01:45;2;0;10\n")
    columns = "--time-column t --forecast-column a --actual-column b --capacity-column c"
    dialect = "--timezone Europe/Berlin --stamps end --date-order dmy --decimal comma --unit MW"
    assert morrow("data", "convert", "in.csv", "--out", "out.csv", *columns.split(), *dialect.split()).exit_code == 0
    assert Path("out.csv").read_text().splitlines() == [
        f"{HEADER},capacity_mw",
        "2019-02-01T00:00:00Z,1.5,2.0,9.0",
        "2019-02-01T00:15:00Z,1.0,,9.0",
        "2019-02-01T00:30:00Z,2.0,0.0,10.0",
    ]
    assert morrow("data", "convert", "out.csv", "--out", "again.csv").exit_code == 0
    assert Path("again.csv").read_text() == Path("out.csv").read_text()


def test_convert_replaces_no_input_and_no_other_file_unasked(morrow):
    write_hours([50] * 3)
    before = Path("wind.csv").read_text()
    Path("link.csv").symlink_to("wind.csv")
    for source, out in (("wind.csv", "wind.csv"), (".", "wind.csv"), ("wind.csv", "link.csv")):
        assert "one of the inputs" in morrow("data", "convert", source, "--out", out, "--overwrite").stderr
    Path("mine.csv").write_text("mine")
    for out in ("mine.csv", ".", "nowhere/out.csv"):
        assert morrow("data", "convert", "wind.csv", "--out", out).exit_code == 2
    assert (Path("wind.csv").read_text(), Path("mine.csv").read_text()) == (before, "mine")
    assert morrow("data", "convert", "wind.csv", "--out", "mine.csv", "--overwrite").exit_code == 0
    assert Path("mine.csv").read_text().startswith(HEADER)


def test_every_option_of_the_reader_is_a_flag():
    assert set(FLAGS) == set(ReadOptions.model_fields)


@pytest.mark.parametrize("command", [("data", "check", "wind.csv"), RUN])
def test_a_bad_flag_is_named(morrow, command):
    result = morrow(*command, "--timezone", "Mars", "--date-order", "x")
    assert result.exit_code == 2
    assert all(text in result.stderr for text in ("--timezone", "no time zone", "--date-order", "dmy"))


def test_fetch_writes_the_record_and_gives_credit(morrow, smard):
    smard.values[1225, ms(datetime(2019, 4, 2, 0, 15))] = None
    result = morrow("data", "fetch", *ONE_DAY, "--out", "wind.csv")
    assert CREDIT in result.stdout and "4 weekly chunks" in result.stderr
    lines = Path("wind.csv").read_text().splitlines()
    assert lines[:3] == [HEADER, "2019-04-01T22:00:00Z,480.0,500.0", "2019-04-01T22:15:00Z,480.0,"]
    assert len(lines) == 97


def test_a_failed_download_writes_nothing(morrow, smard):
    smard.faults["4067_"] = [500] * 4
    result = morrow("data", "fetch", *ONE_DAY, "--out", "wind.csv")
    assert (result.exit_code, list(Path().iterdir())) == (1, [])
    assert "status 500" in result.stderr


@pytest.mark.parametrize("option", [("--area", "elia"), ("--start", "1.4.2019"), ("--end", "9999-01-01")])
def test_bad_input_starts_no_download(morrow, smard, option):
    result = morrow("data", "fetch", *option)
    assert (result.exit_code, smard.requests) == (2, [])
    assert option[1] in result.stderr


def test_a_run_fetches_its_history_and_ignores_the_rest_of_the_cache(morrow, smard):
    smard.values[4067, ms(datetime(2019, 4, 4))] = 9000
    command = ("run", "paper", "--wind", "tennet", *ONE_DAY, "--policy", "stochastic")
    assert CREDIT in morrow(*command, "--out", "first").stderr
    assert morrow("data", "fetch").exit_code == 0
    smard.requests.clear()
    assert morrow(*command, "--out", "second").exit_code == 0
    assert smard.requests == []
    assert provenance("first").input_hashes == provenance("second").input_hashes
    assert any(CREDIT in note for note in provenance("second").notes)


def test_a_file_named_like_an_area_wins_and_validate_downloads_nothing(morrow, smard):
    assert "not checked" in morrow("validate", "paper", "--set", "wind.paths=[TenneT]").stdout
    assert "give it alone" in morrow(*RUN, "--wind", "tennet", "--wind", "amprion").stderr
    Path("tennet").mkdir()
    assert load_config("paper", wind=["tennet"]).wind.paths == (str(Path("tennet").resolve()),)
    assert smard.requests == []


@pytest.mark.parametrize(("folder", "warned"), [("entsoe-new-year", True), ("smard-english", False)])
def test_the_level_warning_on_real_exports(morrow, real_data, folder, warned):
    result = morrow("data", "check", str(real_data / "exports" / folder))
    assert (result.exit_code, "forecast averages" in result.stdout) == (0, warned)
