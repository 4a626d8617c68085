"""What may change between a run and its resumption, and what may not."""

import datetime as dt
from pathlib import Path

import pytest

from simulator import InputError, backtest, load_config, open_run
from tests.simulator.runs.resume.study import (
    POLICY,
    results,
    set_fact,
    stop_after,
    write_demand,
    write_study,
    write_wind,
)

RESUME = ("run", "--resume", "--out", "out")


def test_a_later_end_extends_a_run(study, unbroken, morrow):
    backtest(load_config(study, end="2019-03-30"), "out")
    assert morrow(*RESUME, "--end", "2019-04-02").exit_code == 0
    assert results("out") == unbroken
    assert open_run("out").config.end == dt.date(2019, 4, 2)


@pytest.mark.parametrize("write", [write_wind, write_demand])
@pytest.mark.parametrize("until", ["2019-03-30T23:00", "2019-03-31T09:00"])
def test_a_grown_file_gives_the_unbroken_run(study, unbroken, tmp_path, write, until):
    write(tmp_path, until)
    backtest(load_config(study, end="2019-03-30"), "out")
    write(tmp_path)
    dates = []
    backtest(load_config(study), "out", lambda now: dates.append(now.date), resume=True)
    # The 30th could not look past midnight. On the 29th, the plan for the 30th lacked the known demand of the 31st.
    assert dates[0] == dt.date(2019, 3, 30 if write is write_wind else 29)
    assert results("out") == unbroken


def test_a_new_peak_is_refused_with_a_remedy_that_works(study, tmp_path, morrow):
    write_wind(tmp_path, "2019-03-31")
    backtest(load_config(study, end="2019-03-29"), "out")
    write_wind(tmp_path, april_1=11)
    refused = morrow(*RESUME, "--end", "2019-04-02")
    assert refused.exit_code == 2 and "--set wind.capacity_mw=10.0" in refused.stderr
    assert morrow(*RESUME, "--end", "2019-04-02", "--set", "wind.capacity_mw=10.0").exit_code == 0
    backtest(load_config(study, ["wind.capacity_mw=10"]), "whole")
    assert results("out") == results("whole")


def test_a_download_is_extended(study, smard):
    def config(end):
        return load_config(study, wind=["tennet"], end=end, policies=["perfect"])

    backtest(config("2019-03-30"), "out")
    backtest(config("2019-04-02"), "out", resume=True)
    backtest(config("2019-04-02"), "whole")
    assert results("out") == results("whole")


def test_moved_files_are_no_change(study, unbroken, tmp_path):
    stop_after(4, load_config(study), "out")
    moved = write_study(tmp_path / "moved")
    for name in ("wind.csv", "demand.csv", "mine.py"):
        Path(name).unlink()
    backtest(load_config(moved), "out", resume=True)
    assert results("out") == unbroken


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--set", "seed=3"], "seed: was 0, is now 3"),
        (["--set", "system.chp.plant.max_mw=31"], "system.chp[0].max_mw: was 30.0, is now 31.0"),
        (["--set", "system.stores=[]"], 'system.stores: was ["battery"], is now []'),
        (["--policy", "perfect"], "policies.mine: removed"),
        (["--policy", "perfect", "--policy", "mine", "--policy", "stochastic"], "the order of policies"),
        (["--start", "2019-03-30"], "start: was 2019-03-29, is now 2019-03-30"),
        (["--end", "2019-03-29"], "the days up to 2019-03-30 are finished"),
    ],
)
def test_changed_settings_are_refused(study, morrow, arguments, message):
    stop_after(4, load_config(study), "out")
    before = Path("out/run.sqlite").read_bytes()
    refused = morrow(*RESUME, *arguments)
    assert refused.exit_code == 2 and message in refused.stderr
    assert Path("out/run.sqlite").read_bytes() == before


def test_changed_files_are_named(study, tmp_path):
    stop_after(1, load_config(study), "out")
    write_wind(tmp_path, april_1=3)
    write_demand(tmp_path, "2019-04-05")
    Path("mine.py").write_text(POLICY + "# changed\n")
    changes = r"(?s)wind.csv has other values.*demand.csv ended at 2019-04-10.*mine.py has other content"
    with pytest.raises(InputError, match=changes):
        backtest(load_config(study), "out", resume=True)


def test_other_versions_get_a_note_that_stays(study, morrow):
    stop_after(4, load_config(study), "out")
    set_fact("out", "versions", open_run("out").summary["versions"] | {"highspy": "0.1"})
    assert "in place of 0.1" in morrow(*RESUME).stderr
    assert morrow(*RESUME).exit_code == 0
    (note,) = [note for note in open_run("out").summary["notes"] if "in place of 0.1" in note]
    assert note.startswith("Resumed at 2019-03-30 with highspy")


def test_a_newer_format_is_refused_by_every_command(study, morrow):
    stop_after(1, load_config(study), "out")
    set_fact("out", "format_version", 99)
    for arguments in (RESUME, (*RESUME, str(study)), ("export", "out"), ("report", "out")):
        refused = morrow(*arguments)
        assert refused.exit_code == 2 and "format version 99" in refused.stderr
