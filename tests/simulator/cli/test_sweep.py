import json
import socket
import sys
from pathlib import Path

import pytest

from simulator.sweep.folder import claim
from tests.simulator.sweep.study import COST, OPTIONS, table, write_study

SCALE = "system.demands.town.demand_mw.scale"


def test_costs_are_the_hand_values_and_only_what_changed_runs_again(morrow, tmp_path):
    command = ("sweep", write_study(tmp_path, "=[/b]"), "--out", "out", "--jobs", "2", "--vary")
    result = morrow(*command, f"{SCALE}=1,3")
    assert result.exit_code == 0
    assert max(map(len, result.stdout.splitlines())) <= 80
    assert "=[/b]" in result.stdout and "1,440" in result.stdout and "ynthetic" not in result.stdout
    rows = table("out")
    assert [(row[SCALE], row["policy"]) for row in rows] == [(s, p) for s in "13" for p in ("deterministic", "'=[/b]")]
    assert [float(row["adjusted_cost"]) for row in rows] == pytest.approx([COST, COST, 3 * COST, 3 * COST])

    assert "0 run, 2 already done" in morrow(*command, f"{SCALE}=3.0,1").stdout
    damaged = Path("out", rows[0]["folder"])
    (damaged / "run.sqlite").rename(damaged / "mine.txt")
    assert "1 run, 1 already done" in morrow(*command, f"{SCALE}=1,3").stdout
    assert (damaged / "mine.txt").exists() and table("out") == rows

    Path("gas.csv").write_text(Path("gas.csv").read_text().replace(",10\n", ",20\n"))
    assert "1 run, 0 already done" in morrow(*command, f"{SCALE}=1").stdout
    assert float(table("out")[0]["adjusted_cost"]) == pytest.approx(2 * COST)


def test_a_case_equals_a_plain_run_and_is_marked_synthetic(morrow):
    shared = ("paper", "--policy", "deterministic", "--policy", "perfect")
    result = morrow("sweep", *shared, "--vary", "seed=4", "--vary", "period=2019-04-01..2019-04-28")
    morrow("run", *shared, "--set", "seed=4", "--start", "2019-04-01", "--end", "2019-04-28", "--out", "plain")
    row = table("outputs/paper-sweep")[1]
    assert Path("outputs/paper-sweep", row["folder"], "daily.csv").read_bytes() == Path("plain/daily.csv").read_bytes()
    comparison = json.loads(Path("plain/summary.json").read_text())["comparisons"]["perfect"]
    assert float(row["interval_low_per_day"]) == comparison["interval_per_day"]["adjusted_cost"]["low"]
    assert float(row["difference"]) == comparison["difference"]["adjusted_cost"]
    assert row["synthetic"] == "true" and "28 days, synthetic" in result.stdout


def test_failing_and_dying_cases_lose_nothing_else(morrow, tmp_path):
    varied = f"{OPTIONS}={{act: raise, day: 4}},{{act: die}},{{}}"
    result = morrow("sweep", write_study(tmp_path), "--vary", varied, "--out", "out", "--jobs", "2")
    assert result.exit_code == 1
    assert "mine.py, line 8: ValueError: no plan today" in result.stderr and "signal 9" in result.stderr
    assert [row["status"] for row in table("out")] == ["failed", "failed", "done", "done"]
    assert len([path for path in Path("out").iterdir() if path.is_dir()]) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--vary", "seed=1,x"], "1 of 2 cases cannot run"),
        (["--vary", "seed=1,x", "--set", "solver.gap=0"], "--vary  seed: must be"),
        (["--vary", "seed=1,2", "--set", "solver.gap=x"], "--set  solver.gap: must be"),
        (["--vary", "sede=1,2"], 'did you mean "seed"'),
        (["--vary", "seed=1,01"], "same run as seed=1"),
        (["--vary", "end=2019-04-03,2031-01-01"], "outside the record"),
        (["--vary", "policies.mine.function=plan,gone"], "no function gone"),
        (["--vary", "period=2019-04-02..2019-04-03", "--start", "2019-04-01"], "also gives start"),
        (["--vary", "seed=1", "--jobs", "2", "--cluster", "x"], "one of the two"),
    ],
)
def test_one_bad_case_stops_all_before_they_start(morrow, tmp_path, arguments, message):
    result = morrow("sweep", write_study(tmp_path), *arguments, "--out", "out")
    assert result.exit_code == 2 and message in result.stderr
    assert not Path("out").exists()


def test_two_sweeps_cannot_share_a_folder(morrow, tmp_path):
    with claim(Path("out")):
        result = morrow("sweep", write_study(tmp_path), "--vary", "seed=1", "--out", "out")
    assert result.exit_code == 2 and "another sweep" in result.stderr


def test_an_unreachable_cluster_and_a_missing_extra_are_explained(morrow, tmp_path, monkeypatch):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
    monkeypatch.setattr("simulator.sweep.cluster.CONNECT_SECONDS", 0.3)
    command = ("sweep", write_study(tmp_path), "--vary", "seed=1", "--cluster", address)
    result = morrow(*command)
    assert result.exit_code == 1 and f"No Dask scheduler answers at {address}" in result.stderr
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = morrow(*command)
    assert result.exit_code == 2 and "morrow[cluster]" in result.stderr
