import itertools
import json
import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psutil
import pytest

from scheduler import SchedulingError
from simulator import load_config
from simulator.replay.worker import ITEMS_AHEAD, Worker
from simulator.runs.backtest import backtest
from tests.simulator.sweep.study import OPTIONS, ended, until, waiting_at, write_study


def megabytes(log):
    for count in itertools.count(1):
        Path(log, str(count)).touch()
        yield bytes(1_000_000)


def test_a_worker_waits_for_a_slow_reader(tmp_path):
    with Worker("test", megabytes, tmp_path) as worker:
        until((tmp_path / str(ITEMS_AHEAD + 2)).exists)  # the queue is full, with one more at each end of the pipe
        for taken in range(20):
            assert len(list(tmp_path.iterdir())) <= taken + ITEMS_AHEAD + 2
            next(worker)


def test_a_worker_yields_what_the_generator_does():
    with Worker("test", itertools.accumulate, [1, 2, 3]) as worker:
        assert list(worker) == [1, 3, 6]


def standard_input():
    yield os.path.samestat(os.fstat(0), Path(os.devnull).stat())
    yield sys.stdin.read()


def test_a_worker_has_no_pipe_for_standard_input():
    """On Windows, numpy's import hangs while a thread waits on one."""
    with Worker("test", standard_input) as worker:
        assert next(worker) is True
        assert next(worker) == ""


def step_tables(folder):
    with closing(sqlite3.connect(folder / "run.sqlite")) as database:
        return database.execute("SELECT * FROM step_tables").fetchall()


@pytest.mark.parametrize(("name", "jobs"), [("paper", 9), ("district", 2)])
def test_jobs_change_neither_results_nor_progress(tmp_path, name, jobs):
    config = load_config(name, ["scenarios.draws=40"], start="2019-03-30", end="2019-04-01")
    serial, parallel = [], []
    backtest(config, tmp_path / "serial", serial.append)
    backtest(config, tmp_path / "parallel", parallel.append, jobs=jobs)
    assert serial == parallel
    for file in ("daily.csv", "summary.json"):
        assert (tmp_path / "serial" / file).read_bytes() == (tmp_path / "parallel" / file).read_bytes()
    assert step_tables(tmp_path / "serial") == step_tables(tmp_path / "parallel") != []


def test_a_failure_in_a_worker_is_raised_as_in_a_serial_run(tmp_path):
    config = load_config(write_study(tmp_path), [f"{OPTIONS}={{act: raise, day: 4}}"])
    with pytest.raises(SchedulingError, match=r"2019-04-04, policy mine.*no plan today") as stop:
        backtest(config, tmp_path / "out", jobs=2)
    assert "1 of 3 days are finished" in stop.value.__notes__[0]


@pytest.mark.parametrize(
    ("victim", "status", "message"),
    [("terminal", 130, "Interrupted"), ("worker", 1, "mine was killed by signal 9"), ("parent", -9, "")],
)
def test_whatever_ends_a_run_no_worker_is_left(tmp_path, victim, status, message):
    out, setting = tmp_path / "out", f"{OPTIONS}={{act: wait, day: 5, gate: '{tmp_path}'}}"
    command = ["run", write_study(tmp_path), "--jobs", "2", "--end", "2019-05-05", "--set", setting, "--out", out]

    def days_stored():
        with closing(sqlite3.connect(out / "run.sqlite")) as database:
            return database.execute("SELECT count(*) FROM days").fetchone()[0]

    with subprocess.Popen(
        [sys.executable, "-m", "simulator", *command],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # background jobs inherit "ignore"
    ) as process:
        try:
            (held,) = until(lambda: waiting_at(tmp_path))
            until(lambda: (out / "run.sqlite").exists() and (out / "run.sqlite").stat().st_size and days_stored() == 5)
            workers = psutil.Process(process.pid).children()
            stop = {"terminal": lambda: os.killpg(process.pid, signal.SIGINT), "worker": held.kill}
            stop.get(victim, process.kill)()
            stderr = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert process.returncode == status and message in stderr and "Traceback" not in stderr
    assert len(workers) == 2 and until(lambda: all(map(ended, workers)))
    assert days_stored() == 5
    if victim != "parent":
        assert json.loads((out / "summary.json").read_text())["days"] == 2
