from functools import partial

import psutil
import pytest

from simulator import load_config
from simulator.sweep.cases import prepare
from simulator.sweep.grid import grid
from simulator.sweep.sweep import run_sweep
from tests.simulator.sweep.study import OPTIONS, table, write_study


def test_cases_share_their_inputs_and_an_edited_policy_is_a_new_case(tmp_path):
    load = partial(load_config, write_study(tmp_path))
    first, second = prepare(grid(["seed=1,2"]), load)
    assert len(first.payloads) == 4  # the record, two columns and the policy
    assert all(one is other for one, other in zip(first.payloads, second.payloads, strict=True))
    assert prepare([first.point], load)[0].identity == first.identity
    (tmp_path / "mine.py").write_text("def plan(morning): return morning.plan()")
    assert prepare([first.point], load)[0].identity != first.identity


def test_an_interrupted_sweep_keeps_whole_cases_and_ends_its_processes(tmp_path):
    def interrupt(done, total):
        if done:
            raise KeyboardInterrupt

    before = set(psutil.Process().children())
    points = grid([f"{OPTIONS}={{}},{{act: wait, gate: '{tmp_path}'}}"])
    with pytest.raises(KeyboardInterrupt) as stop:
        run_sweep(prepare(points, partial(load_config, write_study(tmp_path))), tmp_path / "out", interrupt, jobs=2)
    assert "1 of 2 cases are kept" in stop.value.__notes__[0]
    assert [row["status"] for row in table(tmp_path / "out")] == ["done", "done", "not run"]
    assert set(psutil.Process().children()) <= before
