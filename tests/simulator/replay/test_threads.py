"""A sum that is split among threads rounds differently, so no result may depend on how many there are."""

import os
import subprocess
import sys

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from scheduler import SchedulingError
from simulator import backtest, load_config
from tests.simulator.sweep.study import OPTIONS, write_study

REPORTING_POLICY = """\
from threadpoolctl import threadpool_info

def plan(morning):
    print(f"most threads: {max((pool['num_threads'] for pool in threadpool_info()), default=1)}")
    return morning.plan()
"""


@pytest.fixture
def several_threads():
    """Whatever the machine and the shell that run the tests."""
    with threadpool_limits(3):
        if not (pools := threadpool_info()):
            pytest.skip("this build of numpy does not let its threads be set")
        yield pools


def test_a_run_resumed_with_more_threads_equals_one_on_a_single_thread(tmp_path, several_threads):
    config = load_config("district", ["scenarios.draws=40"], start="2019-03-30", end="2019-04-01")
    with threadpool_limits(1):
        backtest(config, tmp_path / "one")
    backtest(load_config(config, end="2019-03-30"), tmp_path / "several")
    backtest(config, tmp_path / "several", resume=True)
    assert (tmp_path / "one/daily.csv").read_bytes() == (tmp_path / "several/daily.csv").read_bytes()


def test_the_caller_gets_its_threads_back_even_after_a_failure(tmp_path, several_threads):
    with pytest.raises(SchedulingError):
        backtest(load_config(write_study(tmp_path), [f"{OPTIONS}={{act: raise}}"]), tmp_path / "out")
    assert all(pool in threadpool_info() for pool in several_threads)


@pytest.mark.parametrize(
    "command",
    [
        ["-m", "simulator", "schedule", "study.yaml", "--date", "2019-04-02", "--policy", "mine"],
        ["-c", "from simulator import *; backtest(load_config('study.yaml'), jobs=2)"],
    ],
    ids=["command line", "worker"],
)
def test_a_thread_count_in_the_environment_is_overruled(tmp_path, command):
    write_study(tmp_path)
    (tmp_path / "mine.py").write_text(REPORTING_POLICY)
    inherited = {"OMP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "2", "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, *command], cwd=tmp_path, env=os.environ | inherited, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    lines = (done.stdout + done.stderr).splitlines()
    assert {line for line in lines if line.startswith("most threads")} == {"most threads: 1"}
