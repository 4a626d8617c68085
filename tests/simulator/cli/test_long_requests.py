from pathlib import Path

import pytest

from simulator import load_config
from simulator.replay.effort import seconds_per_day

MANY = ["scenarios.draws=10000", "policies.stochastic.scenarios=2500"]
TOO_MANY = ["scenarios.draws=10000", "policies.stochastic.scenarios=10000"]
CVAR = "policies.stochastic.risk_weight=0.5"
DAY = ["--start", "2019-04-01", "--end", "2019-04-01"]


@pytest.mark.parametrize(
    ("command", "work"),
    [
        (["run", *DAY, "--jobs", "1"], "simulator.replay.loop._Simulation.__init__"),
        (["schedule", "--date", "2019-04-01"], "simulator.live.day.schedule_day"),
        (["sweep", *DAY, "--vary", "seed=1,2", "--jobs", "2"], "simulator.sweep.local.start_case"),
    ],
)
@pytest.mark.parametrize("settings", [[*MANY, CVAR], [CVAR]])
def test_hours_of_work_are_announced_before_they_start(morrow, monkeypatch, command, work, settings):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(work, interrupt)
    result = morrow(*command, "district", *(f"--set={setting}" for setting in settings))
    assert result.exit_code == 130
    assert ("may take hours" in result.stderr) == (len(settings) > 1)


@pytest.mark.parametrize(
    "command",
    [
        ["run"],
        ["schedule", "--date", "2019-04-01"],
        ["validate"],
        ["sweep", "--vary", "seed=1,2"],
        ["tune", "--policy", "stochastic", "--vary", "risk_level=0.8,0.9"],
        ["study", "value"],
    ],
)
def test_ten_thousand_scenarios_with_cvar_are_refused_before_any_work(morrow, monkeypatch, command):
    monkeypatch.delattr("simulator.world.world.World.__init__")
    result = morrow(*command, "district", *(f"--set={setting}" for setting in [*TOO_MANY, CVAR]))
    assert result.exit_code == 2
    assert "is too large" in result.stderr and "the limit is 4,000,000; give it scenarios: " in result.stderr
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("name", "settings", "measured_seconds"),
    [
        ("paper", [], 0.13),
        ("district", ["policies.stochastic.scenarios=500"], 11.5),
        ("paper", ["solver.formulation=milp"], 25.5),
        ("regional", [], 5),
    ],
)
def test_the_estimate_is_near_the_benchmarks(name, settings, measured_seconds):
    assert 1 / 3 < seconds_per_day(load_config(name, settings, policies=["stochastic"])) / measured_seconds < 3
