import csv
import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from simulator.store import RunStore
from tests.scheduler.days import COLD_PIPE

ONE_DAY = ("--start", "2019-04-01", "--end", "2019-04-01")
QUICK = ("run", "paper", *ONE_DAY, "--policy", "deterministic")
GAS_ONLY = """\
system:
  demands: [{name: town, carrier: gas, demand_mw: 2}]
  gas_sources: [{name: grid, max_mw: 5, price_per_mwh: 10}]
"""
INFEASIBLE = json.dumps({"system": COLD_PIPE})


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_a_run_without_wind_is_marked_synthetic_everywhere(morrow):
    result = morrow("run", "paper", *ONE_DAY)
    assert result.exit_code == 0
    assert "synthetic" in result.stdout and "synthetic" in result.stderr
    assert max(map(len, result.stdout.splitlines()[:-1])) <= 80
    summary = json.loads(Path("outputs/paper/summary.json").read_text())
    assert summary["synthetic"] is summary["complete"] is True
    assert result.stdout.splitlines()[-2:] == [f"Results are in {Path('outputs/paper')}", summary["verdict"]]
    assert "too short" in summary["verdict"] and "synthetic" in summary["verdict"]
    rows = csv.DictReader(Path("outputs/paper/daily.csv").read_text().splitlines())
    assert [row["synthetic"] for row in rows] == ["true"] * 3
    with RunStore.open(Path("outputs/paper/run.sqlite")) as store:
        assert store.provenance.synthetic


def test_the_cost_is_the_hand_value_and_names_stay_text(morrow):
    Path("gas.yaml").write_text(GAS_ONLY + "name: '[red]x'\npolicies: {'[/b]:cat:': {kind: deterministic}}")
    result = morrow("run", "gas.yaml", *ONE_DAY, "--out", "out")
    summary = json.loads(Path("out/summary.json").read_text())
    assert summary["policies"]["[/b]:cat:"]["adjusted_cost"] == pytest.approx(24 * 2 * 10)
    assert "[red]x" in result.stdout and "[/b]:cat:" in result.stdout and "480.00" in result.stdout


def test_a_real_record_is_not_called_synthetic(morrow, real_data):
    result = morrow(*QUICK, "--wind", str(real_data / "wind" / "tennet-2019.csv"), "--out", "out")
    assert result.exit_code == 0
    assert "synthetic" not in result.output
    assert json.loads(Path("out/summary.json").read_text())["synthetic"] is False


def test_a_repeated_command_gets_a_new_folder_and_the_same_result(morrow):
    assert morrow(*QUICK).exit_code == morrow(*QUICK).exit_code == 0
    assert Path("outputs/paper/daily.csv").read_text() == Path("outputs/paper-2/daily.csv").read_text()


def test_a_run_is_replaced_only_when_asked_and_only_by_one_that_starts(morrow):
    morrow(*QUICK, "--out", "out")
    Path("out/notes.txt").write_text("mine")
    before = contents("out")
    refused = morrow(*QUICK, "--out", "out")
    assert refused.exit_code == 2 and "--overwrite" in refused.stderr
    assert morrow(*QUICK, "--out", "out", "--overwrite", "--wind", "missing.csv").exit_code == 2
    assert contents("out") == before
    assert morrow(*QUICK, "--out", "out", "--overwrite", "--set", "seed=5").exit_code == 0
    assert json.loads(Path("out/summary.json").read_text())["seed"] == 5
    assert Path("out/notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nothing.yaml"], "nothing.yaml"),
        (["--wind", "missing.csv"], "missing.csv"),
        (["--start", "2019-05-02", "--end", "2019-05-01"], "before the start"),
        (["--start", "2019-01-02"], "history"),
        (["--end", "2031-01-01"], "2031-01-01"),
        (["--policy", "best"], 'no policy "best"'),
        (["--set", "system.demands[0].demand_mw={file: gone.csv}"], "gone.csv"),
    ],
)
def test_bad_input_exits_2_and_creates_nothing(morrow, arguments, message):
    result = morrow("run", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert not list(Path().iterdir())


def test_an_infeasible_case_exits_1_naming_day_stage_and_constraints(morrow):
    Path("case.yaml").write_text(INFEASIBLE)
    result = morrow("run", "case.yaml", *ONE_DAY)
    assert result.exit_code == 1
    for words in ("2019-04-01", "day-ahead", "ab", "heat loss"):
        assert words in result.stderr


def test_ctrl_c_ends_cleanly_with_the_finished_days(tmp_path):
    command = [sys.executable, "-m", "simulator", "run", "paper", "--start", "2019-04-01", "--end", "2019-12-31"]
    with subprocess.Popen(
        [*command, "--out", tmp_path],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # background jobs inherit "ignore"
    ) as process:
        store = tmp_path / "run.sqlite"
        while process.poll() is None and not (store.exists() and store.stat().st_size > 300_000):
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        stderr = process.communicate()[1]
    assert process.returncode == 130
    assert "of 275 days are finished" in stderr and "Traceback" not in stderr
    assert json.loads((tmp_path / "summary.json").read_text())["complete"] is False


def test_a_file_that_cannot_be_written_exits_1(morrow, monkeypatch):
    def disk_full(path, text):
        raise OSError(28, "No space left on device", str(path))

    monkeypatch.setattr("simulator.runs.files.replace_text", disk_full)
    result = morrow(*QUICK, "--out", "out")
    assert result.exit_code == 1
    assert "daily.csv" in result.stderr
