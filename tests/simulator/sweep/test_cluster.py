import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from unittest.mock import Mock

import pytest
from distributed import Client
from typer.testing import CliRunner

from simulator import InputError, load_config
from simulator.cli import app
from simulator.replay.activity import listening
from simulator.sweep.cases import prepare
from simulator.sweep.folder import publish
from simulator.sweep.grid import grid
from simulator.sweep.sweep import run_sweep
from tests.simulator.sweep.study import COST, OPTIONS, ended, table, until, waiting_at, write_study

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Cluster:
    """A real scheduler and its workers, as processes on loopback."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self, *arguments, **environment):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        environment = {**os.environ, "TMPDIR": str(self.folder), **environment}
        self.processes.append(subprocess.Popen(command, cwd=self.folder, env=environment, stderr=subprocess.DEVNULL))

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        self.start("scheduler", "--port", "0", "--scheduler-file", file)
        self.address = json.loads(until(lambda: file.exists() and file.read_text()))["address"]

    def start_workers(self, count, **environment):
        for _ in range(count):
            self.start("worker", self.address, "--nthreads", "1", "--no-nanny", **environment)
        with Client(self.address) as client:
            client.wait_for_workers(count, timeout=60)

    def stop(self):
        for process in self.processes:
            process.kill()
            process.wait()


@pytest.fixture
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        cluster.start_scheduler()
        yield cluster
    finally:
        cluster.stop()


def cases_without_files(folder, *varied):
    cases = prepare(grid(varied), partial(load_config, write_study(folder)))
    shutil.rmtree(folder)
    return cases


def test_a_killed_worker_and_a_failing_case_lose_nothing_else(cluster, tmp_path):
    cluster.start_workers(2)
    varied = f"{OPTIONS}={{act: wait, gate: '{tmp_path}'}},{{act: raise}},{{}}"
    cases, out = cases_without_files(tmp_path / "inputs", varied), tmp_path / "out"
    with ThreadPoolExecutor() as threads:
        sweep = threads.submit(run_sweep, cases, out, cluster=cluster.address)
        try:
            (held,) = until(lambda: waiting_at(tmp_path))
            next(process for process in cluster.processes if process.pid == held.ppid()).kill()
            until(lambda: ended(held))
        finally:
            (tmp_path / "open").touch()
        results = sweep.result()
    assert [result.status for result in results] == ["done", "failed", "done"]
    assert "mine.py, line 8: ValueError: no plan today" in results[1].failure
    assert [float(row["adjusted_cost"]) for row in table(out) if row["policy"]] == pytest.approx([COST] * 4)
    (local,) = run_sweep(cases[:1], tmp_path / "local")
    assert (local.folder / "daily.csv").read_bytes() == (results[0].folder / "daily.csv").read_bytes()
    cluster.stop()
    assert all(result.reused for result in run_sweep(cases[::2], out, cluster=cluster.address))


def test_tuning_and_the_study_of_value_go_on_after_a_break_and_equal_local_ones(cluster, tmp_path, monkeypatch):
    def morrow(*arguments):
        return CliRunner().invoke(app, list(arguments), catch_exceptions=False)

    def stop_after_one(staged, folder):
        publish(staged, folder)
        raise KeyboardInterrupt

    monkeypatch.chdir(tmp_path)
    cluster.start_workers(2)
    config = write_study(tmp_path)
    dearer = "system.gas_sources.grid.price_per_mwh.scale=2"
    commands = {
        ("tune", config, "--vary", dearer): ["tune.csv", "tuned.yaml"],
        ("study", "value", config, "--set", "planner.horizon_hours=48"): ["value.csv", "value-daily.csv"],
    }
    for command, files in commands.items():
        remote = (*command, "--out", "remote", "--cluster", cluster.address)
        with monkeypatch.context() as patch:
            patch.setattr("simulator.sweep.sweep.publish", stop_after_one)
            assert morrow(*remote).exit_code == 130
        resumed = morrow(*remote)
        assert resumed.exit_code == 0 and "Cases to run: 1" in resumed.stderr
        assert morrow(*command, "--out", "local").exit_code == 0
        for file in files:
            assert Path("remote", file).read_bytes() == Path("local", file).read_bytes()
    assert f"Bound,{COST / 3}," in Path("remote/value.csv").read_text()

    def open_gate(text):
        if text.startswith("2019-04-02 mine (policies.mine.options="):
            (tmp_path / "open").touch()

    held = cases_without_files(tmp_path / "inputs", f"{OPTIONS}={{act: wait, gate: '{tmp_path}'}}")
    with listening(open_gate):  # the case ends only if news of what it is solving comes from the worker
        assert run_sweep(held, tmp_path / "held", cluster=cluster.address)[0].status == "done"


def test_no_worker_another_version_and_a_lost_scheduler_are_explained(cluster, tmp_path, monkeypatch):
    sweep = partial(run_sweep, cases_without_files(tmp_path / "inputs", "seed=1"), tmp_path, cluster=cluster.address)
    with monkeypatch.context() as patch, pytest.raises(ConnectionError, match="no worker"):
        patch.setattr("simulator.sweep.cluster.NO_WORKER_SECONDS", 0)
        sweep()

    (old := tmp_path / "morrow-0.0.1.dist-info").mkdir()
    (old / "METADATA").write_text("Name: morrow\nVersion: 0.0.1\n")
    cluster.start_workers(1, PYTHONPATH=str(tmp_path))
    with pytest.raises(InputError, match=r"worker tcp://127.0.0.1:\d+ has Morrow 0.0.1"):
        sweep()

    cluster.processes[1].kill()
    monkeypatch.setattr("simulator.sweep.cluster.CONNECT_SECONDS", 2)
    monkeypatch.setattr("simulator.sweep.cluster._check_versions", lambda *_: cluster.stop())
    with pytest.raises(ConnectionError, match="has gone"):
        sweep()


def test_another_dask_is_named_without_a_warning(cluster, tmp_path, recwarn):
    (old := tmp_path / "dask-2024.1.0.dist-info").mkdir()
    (old / "METADATA").write_text("Name: dask\nVersion: 2024.1.0\n")
    cluster.start_workers(1, PYTHONPATH=str(tmp_path))
    recwarn.clear()
    with pytest.raises(InputError, match=r"worker tcp://127.0.0.1:\d+ has Python .* dask 2024\.1\.0"):
        run_sweep(cases_without_files(tmp_path / "inputs", "seed=1"), tmp_path, cluster=cluster.address)
    assert not [each for each in recwarn if "Mismatched" in str(each.message)]


@pytest.mark.parametrize("step", ["start", "get_versions"])
def test_an_answer_that_dask_cannot_read_is_explained(cluster, tmp_path, monkeypatch, step):
    monkeypatch.setattr(Client, step, Mock(side_effect=TypeError("unexpected keyword argument")))
    with pytest.raises(InputError, match=r"cannot read \(TypeError.*check that it has Python"):
        run_sweep(cases_without_files(tmp_path / "inputs", "seed=1"), tmp_path, cluster=cluster.address)
