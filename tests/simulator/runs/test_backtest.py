import gc
import json

import pytest

from scheduler.schema.errors import CheckFailed, Infeasible, SchedulingError
from simulator import load_config
from simulator.replay.day import PolicyDay
from simulator.runs.backtest import backtest
from simulator.store import RunStore


@pytest.fixture
def config():
    return load_config("paper", start="2019-04-01", end="2019-04-04", policies=["deterministic", "perfect"])


def test_policies_advance_together_and_finished_days_are_let_go(config, tmp_path):
    turns, held = [], []

    def watch(now):
        turns.append((now.done, now.total, now.date.day, now.policy))
        if now.done in (0, 7):
            gc.collect()
            held.append(sum(type(thing) is PolicyDay for thing in gc.get_objects()))

    backtest(config, tmp_path, watch)
    assert turns[:3] == [(0, 8, 1, "deterministic"), (1, 8, 1, "perfect"), (2, 8, 2, "deterministic")]
    assert len(turns) == 8
    assert held[1] - held[0] <= 4  # the latest of each policy, and the first


def test_an_interrupted_run_keeps_its_finished_days(config, tmp_path):
    def interrupt(now):
        if now.done == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stop:
        backtest(config, tmp_path, interrupt)
    assert stop.value.__notes__ == [
        f"2 of 4 days are finished, and kept in {tmp_path}.",
        f"To go on: morrow run --resume --out {tmp_path}",
    ]
    assert json.loads((tmp_path / "summary.json").read_text())["complete"] is False
    assert len((tmp_path / "daily.csv").read_text().splitlines()) == 1 + 5
    with RunStore.open(tmp_path / "run.sqlite") as store:
        first, second = (store.day("perfect", row.date) for row in store.rows("perfect"))
    assert (second.dispatch.opening, second.schedule) == (first.dispatch.closing, first.next_schedule)


@pytest.mark.parametrize(
    ("kind", "passing"),
    [(OSError, True), (ChildProcessError, True), (Infeasible, False), (CheckFailed, False), (SchedulingError, False)],
)
def test_resuming_is_advised_only_where_it_can_help(config, tmp_path, kind, passing):
    def fail(now):
        if now.done == 1:
            raise kind

    with pytest.raises(kind) as stop:
        backtest(config, tmp_path / "my run", fail)
    advice = stop.value.__notes__[-1]
    assert ("--resume" in advice, "--overwrite" in advice) == (passing, not passing)
    assert advice.endswith(f'--out "{tmp_path / "my run"}"')
