import csv
from pathlib import Path

import pytest


def test_all_studies_mark_synthetic_wind_and_fit_the_terminal(morrow, monkeypatch):
    monkeypatch.setattr("simulator.studies.vss.FRESH_DRAWS", 3)
    period = ("--start", "2019-03-30", "--end", "2019-03-31")  # the clocks change
    few = ("--counts", "3", "--set", "policies.stochastic.scenarios=2", "--set", "scenarios.draws=20")
    result = morrow("study", "all", "district", *period, *few)
    assert result.exit_code == 0
    assert max(map(len, result.stdout.splitlines())) <= 80
    assert "…" not in result.stdout
    assert "(synthetic wind)" in result.stdout
    assert "vss, high wind, 3 scenarios" in result.stderr
    folder = Path("outputs/district-studies")
    tables = {path.stem: list(csv.DictReader(path.read_text().splitlines())) for path in folder.glob("*.csv")}
    assert {row["synthetic"] for rows in tables.values() for row in rows} == {"true"}
    for name in ("vss", "synergy", "flexibility", "sampling", "scaling", "fit"):
        assert tables[name]
        assert "on synthetic wind</h1>" in (folder / f"{name}.html").read_text(encoding="utf-8")
    assert len(tables["flexibility-daily"]) == 4 * 2
    for row in tables["vss"]:
        assert float(row["wait_and_see"]) < float(row["stochastic"]) < float(row["mean_value"])


def test_value_needs_no_wind(morrow):
    command = ("study", "value", "plant", "--start", "2019-01-01", "--end", "2019-01-01", "--out", ".")
    result = morrow(*command, "--set", "planner.horizon_hours=48")
    assert result.exit_code == 0
    assert max(map(len, result.stdout.splitlines())) <= 80
    assert result.stdout.split()[-2:] == ["28", "days."]
    rows = list(csv.DictReader(Path("value.csv").read_text().splitlines()))
    assert [row["step"] for row in rows] == ["Bare forecast", "Horizon of 48 h", "Bound"]
    assert "no step can be judged" in Path("value.html").read_text(encoding="utf-8")
    assert "--overwrite" in morrow(*command).stderr


def test_nothing_is_overwritten_unasked(morrow):
    mine = Path("scaling.csv")
    mine.write_text("mine")
    command = ("study", "scaling", "--counts", "1", "--out", ".")
    refused = morrow(*command)
    assert (refused.exit_code, mine.read_text()) == (2, "mine")
    assert "--overwrite" in refused.stderr
    assert morrow(*command, "--overwrite").exit_code == 0
    assert mine.read_text().startswith("day,date,scenarios,cost")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["synergie"], 'did you mean "synergy"?'),
        (["valeu"], 'did you mean "value"?'),
        (["value", "--counts", "5"], "do not apply to value"),
        (["vss", "--jobs", "2"], "only to value"),
        (["vss", "--counts", "5,0"], "write it like 5,10,20"),
        (["vss", "--counts", "600"], "--set scenarios.draws=600"),
        (["vss", "--low", "June"], "YYYY-MM-DD"),
        (["vss", "--high", "2019-01-02"], "--high 2019-01-02: synthetic record (seed 0): too little history"),
        (["vss", "--set", "system.wind_farms=[]"], "no wind farm"),
    ],
)
def test_bad_input_is_explained_and_writes_nothing(morrow, arguments, message):
    result = morrow("study", *arguments)
    assert result.exit_code == 2
    assert message in result.stderr
    assert not list(Path().iterdir())
