"""The README and the pages under docs: their links and file names lead somewhere, and their commands work."""

import datetime as dt
import json
import re
import shlex
from functools import cache
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from scenarios.records.synthetic import synthetic_record
from simulator.cli import app

ROOT = Path(__file__).parents[1]
README, FIRST_BACKTEST = ROOT / "README.md", ROOT / "docs" / "first-backtest.md"
MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [README, ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md", *MANUAL]
CODE_BLOCK = re.compile(r"^```.*?^```", re.DOTALL | re.MULTILINE)
SOURCE_FOLDERS = (".ci", "benchmarks", "configs", "docs", "morrow", "scenarios", "scheduler", "simulator", "tests")
SOURCE_SUFFIXES = (".py", ".md", ".toml")
"""A name like `study.yaml` or `prices.csv` may be the user's file, but one with these endings is ours."""


def prose(page):
    return CODE_BLOCK.sub("", page.read_text(encoding="utf-8"))


def links(page):
    return [link for link in re.findall(r"\]\(([^)]+)\)", prose(page)) if "://" not in link]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def commands(page):
    code = "\n".join(CODE_BLOCK.findall(page.read_text(encoding="utf-8"))).replace("\\\n", "")
    return [shlex.split(line, comments=True) for line in re.findall(r"^morrow (.*)", code, re.MULTILINE)]


@cache
def source_paths():
    """Every way to name a file or folder of the project: its full path, and each ending of that."""
    paths = [path for path in ROOT.iterdir() if path.is_file()]
    for folder in SOURCE_FOLDERS:
        paths += [ROOT / folder, *(ROOT / folder).rglob("*")]
    names = set()
    for path in paths:
        if path.is_dir() and not any(child.name != "__pycache__" for child in path.iterdir()):
            continue  # a moved package leaves its bytecode behind
        parts = path.relative_to(ROOT).parts
        names.update("/".join(parts[first:]) for first in range(len(parts)))
    return names


def is_source_name(name):
    """Units, time zones and the folders of a run have slashes too."""
    if name.endswith(SOURCE_SUFFIXES):
        return True
    first, slash, rest = name.partition("/")
    if not slash or first == "outputs":
        return False
    return not rest or first in source_paths()


def missing_sources(text):
    quoted = re.findall(r"`([^`]+)`", text)
    words = [word for span in quoted for word in re.split(r"[\s=]|::", span)]
    names = [word for word in words if re.fullmatch(r"\.?\w[\w./-]*", word) and is_source_name(word)]
    return [name for name in names if name.rstrip("/") not in source_paths()]


def morrow(arguments, **changes):
    """Runs a command with other values for some of the flags that it has."""
    values = {f"--{flag}": value for flag, value in changes.items()}
    changed = [values.get(flag, word) for flag, word in zip(["", *arguments], arguments, strict=False)]
    result = CliRunner().invoke(app, changed, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def write_synthetic_wind(path):
    record = synthetic_record(seed=0)
    times = pd.date_range(record.start, periods=len(record.actual_mw), freq=dt.timedelta(minutes=record.step_minutes))
    table = pd.DataFrame({"time_utc": times, "forecast_mw": record.forecast_mw, "actual_mw": record.actual_mw})
    path.parent.mkdir(exist_ok=True)
    table[: 100 * 96].to_csv(path, index=False)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_anchors_resolve(page):
    for link in links(page):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_source_files_and_folders_exist(page):
    assert missing_sources(prose(page)) == []


@pytest.mark.parametrize("name", ["scheduler/gone.py", "scheduler/known.py", "gone.py", "world/gone", "gone/"])
def test_a_missing_source_is_noticed(name):
    assert missing_sources(f"See `{name}`, or run `pytest {name}`.") == [name, name]


@pytest.mark.parametrize("name", ["world/known.py", "world/", "study.yaml", "outputs/first/report.html", "EUR/MWh"])
def test_partial_paths_and_the_users_files_are_accepted(name):
    assert missing_sources(f"See `{name}`.") == []


def test_the_readme_lists_every_page():
    assert {ROOT / link for link in links(README)} >= set(MANUAL)


def test_every_command_has_only_flags_that_exist():
    shown = [command for page in PAGES for command in commands(page)]
    assert shown
    for command in shown:
        assert morrow([*command, "--help"]).startswith("Usage:")


def test_the_readme_command_runs_the_steps_of_its_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_synthetic_wind(Path("tennet-2019.csv"))
    (command,) = commands(README)
    morrow(command, start="2019-04-01", end="2019-04-01")
    steps = pd.read_csv("outputs/district-studies/value.csv").step.tolist()
    assert steps == re.findall(r"^\| ([^|]+) \| [\d,]+ \|", prose(README), re.MULTILINE)


def test_the_first_backtest(tmp_path, monkeypatch, smard):
    monkeypatch.chdir(tmp_path)
    convert, fetch, check, run, extend, tune = commands(FIRST_BACKTEST)
    assert "Wrote wind.csv" in morrow(fetch, start="2019-04-01", end="2019-04-02")
    Path("wind.csv").unlink()
    write_synthetic_wind(Path("exports/synthetic.csv"))
    morrow(convert)
    assert "Bias" in morrow(check)
    assert re.search(r"Cost +Saving", morrow(run, end="2019-04-01"))
    morrow(extend, end="2019-04-02")
    assert json.loads(Path("outputs/first/summary.json").read_text())["days"] == 2
    one_rule = [*tune, "--vary", "up_quantile=0.02"]
    assert "Cheapest of 2 candidates" in morrow(one_rule, end="2019-04-02", jobs="1")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_suit_cmd_exe(page):
    """It keeps single quotes, and knows neither comments nor lines that a backslash continues."""
    pattern = r"(?:--[\w-]+|pip install) '.*|^(?:morrow|pip|dask) .*(?: # .*|\\)$"
    assert re.findall(pattern, page.read_text(encoding="utf-8"), re.MULTILINE) == []
