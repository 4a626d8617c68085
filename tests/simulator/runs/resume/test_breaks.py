"""However a run is stopped, it ends as an unbroken one does."""

import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from simulator import backtest, load_config, open_run
from tests.simulator.runs.resume.study import results, stop_after, write_wind

RESUME = ("run", "--resume", "--out", "out")
HALF_WRITTEN = """\
import os, sqlite3, sys
database = sqlite3.connect("out/run.sqlite", isolation_level=None)
database.executescript("PRAGMA cache_size = 1; BEGIN;" + sys.argv[1] + "CREATE TABLE big AS SELECT zeroblob(1000000);")
os.kill(os.getpid(), 9)
"""
HOLDER = """\
from pathlib import Path
from simulator.runs.folder import sole_writer
with sole_writer(Path("out")):
    print(flush=True)
    input()
"""


def command(study, **options):
    arguments = [sys.executable, "-m", "simulator", "run", study, "--out", "out"]
    return subprocess.run(arguments, capture_output=True, text=True, **options)


@pytest.mark.parametrize(("done", "jobs"), [(1, 1), (7, 2), (14, 3)])
def test_ctrl_c_with_policies_on_different_days(study, unbroken, done, jobs):
    stop_after(done, load_config(study), "out")
    seen = []
    backtest(load_config(study), "out", seen.append, resume=True, jobs=jobs)
    assert [now.done for now in seen] == list(range(done, 15))
    assert results("out") == unbroken


def test_kill_9_on_day_3_and_then_a_hot_journal(study, unbroken, morrow):
    assert command(study, env=os.environ | {"DIE_PLANNING": "2019-04-01"}).returncode == -signal.SIGKILL
    assert open_run("out").summary["days"] == 2
    subprocess.run([sys.executable, "-c", HALF_WRITTEN, "DELETE FROM days; DELETE FROM step_tables;"])
    assert Path("out/run.sqlite-journal").stat().st_size
    assert "resuming at 2019-03-31" in morrow(*RESUME).stderr
    assert results("out") == unbroken


def test_kill_9_while_the_store_is_created(study, unbroken, morrow):
    Path("out").mkdir()
    subprocess.run([sys.executable, "-c", HALF_WRITTEN, "CREATE TABLE run (key, value);"])
    assert Path("out/run.sqlite").stat().st_size
    assert morrow(*RESUME, str(study)).exit_code == 0
    assert results("out") == unbroken


def test_a_full_disk(study, unbroken, morrow):
    stopped = command(study, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000)))
    assert stopped.returncode == 1
    assert "morrow run --resume --out out" in stopped.stderr and "Traceback" not in stopped.stderr
    assert 0 < len(open_run("out").daily()) < 15
    assert morrow(*RESUME).exit_code == 0
    assert results("out") == unbroken


def test_commitment_state_and_skipped_days(study, tmp_path):
    write_wind(tmp_path, april_0="")
    unit = ["system.chp.plant.min_mw=4", "system.chp.plant.commitment={start_cost: 20, min_up_hours: 7}"]
    config = load_config(study, [*unit, "wind.skip_gaps=true"], end="2019-04-03", policies=["perfect"])
    whole = backtest(config, "whole")
    assert whole.summary["quality"]["skipped_days"] == ["2019-03-31", "2019-04-01"]
    for done in (1, 2, 3):
        stop_after(done, config, "out")
    backtest(config, "out", resume=True)
    assert results("out") == results("whole")


def test_a_finished_run_only_has_its_outputs_written_again(study, unbroken):
    backtest(load_config(study), "out")
    Path("out/daily.csv").unlink()
    backtest(load_config(study), "out", lambda _: pytest.fail("a day was run again"), resume=True)
    assert results("out") == unbroken


def test_one_writer_to_a_folder_until_it_dies(study, morrow):
    stop_after(1, load_config(study, end="2019-03-29"), "out")
    before = Path("out/run.sqlite").read_bytes()
    with subprocess.Popen([sys.executable, "-c", HOLDER], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        for flag in ("--resume", "--overwrite"):
            refused = morrow("run", str(study), "--out", "out", flag)
            assert refused.exit_code == 2 and "is writing to out" in refused.stderr
        holder.kill()
    assert Path("out/run.sqlite").read_bytes() == before
    assert morrow(*RESUME).exit_code == 0


def test_a_run_holds_the_lock_while_it_works(study, morrow):
    refusals = []

    def intrude(now):
        if now.done == 1:
            refusals.append(morrow(*RESUME).stderr)

    backtest(load_config(study, end="2019-03-29"), "out", intrude)
    assert "is writing to out" in refusals[0]


def test_without_a_folder_the_only_run_goes_on(study, morrow):
    config = load_config(study, end="2019-03-29")
    stop_after(1, config, "outputs/study")
    assert morrow("run", "--resume").exit_code == 0
    assert open_run("outputs/study").summary["complete"]
    backtest(config)
    refused = morrow("run", str(study), "--resume")
    assert refused.exit_code == 2 and "study-2" in refused.stderr and "--out" in refused.stderr


def test_resuming_replaces_nothing(study, morrow):
    Path("out").mkdir()
    Path("out/daily.csv").write_text("mine")
    assert "no run.sqlite" in morrow(*RESUME, str(study)).stderr
    assert "give one of them" in morrow(*RESUME, str(study), "--overwrite").stderr
    assert Path("out/daily.csv").read_text() == "mine"


@pytest.mark.parametrize(("flags", "place"), [(["--out", "typo"], "typo"), ([], "outputs")])
def test_without_a_config_or_a_run_nothing_starts(study, morrow, flags, place):
    refused = morrow("run", "--resume", *flags)
    assert refused.exit_code == 2 and f"no run to resume in {place}" in refused.stderr
    assert not Path(place).exists()
