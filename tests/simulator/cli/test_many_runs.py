"""What `sweep`, `tune` and `study value` have in common."""

from pathlib import Path

import pytest

from simulator.store import RunStore
from tests.simulator.sweep.study import write_study

DAYS = ("--end", "2019-04-07")
COMMANDS = {
    "sweep": ["sweep", "--vary", "seed=1,2", "--policy", "deterministic"],
    "tune": ["tune", "--vary", "system.gas_sources.grid.price_per_mwh.scale=0.5"],
    "value": ["study", "value", "--set", "planner.horizon_hours=48"],
}


def tables(folder):
    paths = (path for path in Path(folder).rglob("*") if path.suffix in (".csv", ".json", ".yaml"))
    return {path.relative_to(folder): path.read_bytes() for path in paths}


@pytest.mark.parametrize(("name", "days", "days_before_break"), [("sweep", 12, 8), ("tune", 12, 4), ("value", 12, 8)])
def test_after_a_break_no_day_runs_twice_and_all_files_are_the_same(
    morrow, tmp_path, monkeypatch, name, days, days_before_break
):
    """The break comes in the middle of the second case."""
    stored = []
    add = RunStore.add

    def add_and_break(store, day):
        add(store, day)
        stored.append(day)
        if len(stored) == days_before_break:
            raise KeyboardInterrupt

    command = (*COMMANDS[name], write_study(tmp_path), *DAYS)
    monkeypatch.setattr(RunStore, "add", add_and_break)
    broken = morrow(*command)
    assert broken.exit_code == 130 and "1 of 2 cases are kept" in broken.stderr and "--resume" not in broken.stderr
    assert morrow(*command).exit_code == 0
    assert len(stored) == days
    (folder,) = Path("outputs").iterdir()
    assert morrow(*command, "--out", "unbroken").exit_code == 0
    assert tables(folder) == tables("unbroken") != {}


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.parametrize(("flags", "jobs"), [((), 5), (("--jobs", "3"), 3)])
def test_long_work_takes_every_core_unless_told_otherwise(morrow, tmp_path, monkeypatch, name, flags, jobs):
    asked = []

    def in_workers(cases, staging, jobs):
        asked.append(jobs)
        raise KeyboardInterrupt

    monkeypatch.setattr("simulator.sweep.local.core_count", lambda: 5)
    monkeypatch.setattr("simulator.sweep.local.MIN_SECONDS_FOR_WORKERS", 0)
    monkeypatch.setattr("simulator.sweep.local._in_workers", in_workers)
    morrow(*COMMANDS[name], write_study(tmp_path), *flags)
    assert asked == [jobs]


def test_a_finished_study_of_value_keeps_its_folder(morrow, tmp_path):
    for _ in range(2):
        assert morrow("study", "value", write_study(tmp_path)).exit_code == 0
    assert sorted(path.parent.name for path in Path("outputs").glob("*/value.csv")) == [
        "study-studies",
        "study-studies-2",
    ]
