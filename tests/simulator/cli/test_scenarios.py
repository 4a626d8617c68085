from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from scenarios.records.synthetic import synthetic_record
from scheduler.planning.planner import Planner
from simulator.policies.morning import Morning, morning_of
from tests.simulator.replay.worlds import run, shipped_world

DAY = "2019-10-27"  # 25 hours
COMMAND = ("scenarios", "district", "--start", DAY, "--end", DAY, "--set", "scenarios.draws=40")
CONTRACT = ["date", "scenario", "probability", "time_utc", "wind_mw"]


def assert_file_holds(planned):
    table = pd.read_csv("sets.csv")
    (farm_mw,) = planned.series.values()
    assert table.wind_mw.to_numpy() == approx(farm_mw.ravel() / 60 * synthetic_record().capacity_mw)
    assert table.groupby("scenario").probability.first().to_numpy() == approx(planned.probabilities)


@pytest.mark.parametrize(
    ("flags", "policy"), [((), "stochastic"), (("--policy", "stochastic-paper"), "stochastic-paper")]
)
def test_the_file_holds_what_a_run_plans_on(morrow, monkeypatch, flags, policy):
    seen, plan_for = [], Morning.plan_for
    monkeypatch.setattr(Morning, "plan_for", lambda self, sets, risk: seen.append(sets) or plan_for(self, sets, risk))
    run(shipped_world("district", DAY, DAY), policy)
    assert morrow(*COMMAND, *flags, "--out", "sets.csv").exit_code == 0
    assert_file_holds(seen[0])


@pytest.mark.parametrize(
    ("flags", "generator", "asked"),
    [
        (["--unreduced"], "learnt", ()),
        (["--generator", "paper", "--reduction", "forward", "--count", "3"], "paper", (3, "forward")),
        (["--set", "policies={perfect: {}}"], "learnt", (10, "tails")),
    ],
)
def test_flags_choose_the_sets(morrow, flags, generator, asked):
    assert morrow(*COMMAND, *flags, "--out", "sets.csv").exit_code == 0
    world = shipped_world("district", DAY, DAY, f"scenarios.generator={generator}")
    morning = morning_of(world, world.days[0], {}, Planner(world.config.system, 60, world.config.solver))
    assert_file_holds(morning.scenarios(*asked))


def test_the_files_and_the_terminal_agree(morrow):
    result = morrow(*COMMAND, "--out", "sets.csv", "--scores", "scores.csv")
    table, scores = pd.read_csv("sets.csv"), pd.read_csv("scores.csv")
    assert list(table.columns) == [*CONTRACT, "synthetic"]
    assert (len(table), set(table.date), table.synthetic.all()) == (250, {DAY}, True)
    assert list(table.time_utc[[0, 24]]) == ["2019-10-26T22:00:00Z", "2019-10-27T22:00:00Z"]
    assert list(scores.step_minutes) == [15, 15, 60, 60, 60, 60]
    assert list(scores.reduction) == ["none", "none", "none", "tails", "none", "tails"]
    assert all(f"{value:.4f}" in result.stdout for value in scores.crps)
    assert "synthetic" in result.stdout and "…" not in result.stdout
    assert max(map(len, result.stdout.splitlines())) <= 80


def test_a_given_record_has_the_contracts_columns_and_is_never_replaced(morrow):
    record = synthetic_record()
    times = pd.date_range(record.start, periods=len(record.actual_mw), freq="15min")
    table = pd.DataFrame({"time_utc": times, "forecast_mw": record.forecast_mw, "actual_mw": record.actual_mw})
    table[96 * 260 : 96 * 302].to_csv("wind.csv", index=False)
    assert morrow(*COMMAND, "--wind", "wind.csv", "--out", "sets.csv").exit_code == 0
    assert list(pd.read_csv("sets.csv").columns) == CONTRACT
    refused = morrow(*COMMAND, "--wind", "wind.csv", "--out", "wind.csv", "--overwrite")
    assert refused.exit_code == 2 and "one of the inputs" in refused.stderr


@pytest.mark.parametrize("flag", ["--out", "--scores"])
def test_a_file_is_replaced_only_when_asked(morrow, flag):
    Path("old.csv").write_text("old")
    refused = morrow(*COMMAND, flag, "old.csv")
    assert (refused.exit_code, Path("old.csv").read_text()) == (2, "old")
    assert f"give {flag} another name" in refused.stderr
    assert morrow(*COMMAND, flag, "old.csv", "--overwrite").exit_code == 0
    assert "learnt" in Path("old.csv").read_text() or DAY in Path("old.csv").read_text()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--unreduced", "--count", "3"], "keeps every draw"),
        (["--count", "0"], "--count"),
        (["--reduction", "sideways"], "forward"),
        (["--policy", "perfect"], "choose from stochastic, stochastic-paper"),
        (["--scores", "./sets.csv"], "its own file"),
        (["--scores", "absent/scores.csv"], "cannot be written"),
        (["--start", "2019-01-05", "--set", "policies={perfect: {}}"], "too little history"),
    ],
)
def test_bad_input_writes_nothing(morrow, flags, message):
    result = morrow(*COMMAND, "--out", "sets.csv", *flags)
    assert result.exit_code == 2 and message in result.stderr
    assert not list(Path().iterdir())
