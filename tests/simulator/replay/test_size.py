import re

import pytest

from scheduler.planning.planner import Planner
from scheduler.system.model import opening_state
from simulator import InputError, backtest, load_config
from simulator.policies.kinds import create_policy
from simulator.policies.morning import morning_of
from simulator.replay.size import require_solvable_size
from simulator.world.records import load_records
from simulator.world.world import World

KEY = "policies.stochastic"
CVAR = f"{KEY}.risk_weight=0.5"


def district(*settings):
    return load_config("district", ["scenarios.draws=4000", *settings], policies=["stochastic"])


def refusal(config):
    with pytest.raises(InputError) as error:
        require_solvable_size(config)
    return str(error.value)


def test_python_is_refused_and_each_remedy_works(tmp_path):
    with pytest.raises(InputError, match=r"policy stochastic is too large.*or risk_weight: 0") as error:
        backtest(district(CVAR, f"{KEY}.scenarios=4000"), tmp_path / "out")
    assert not (tmp_path / "out").exists()
    most = int(re.search(r"scenarios: (\d+) or fewer", str(error.value))[1])
    require_solvable_size(district(f"{KEY}.scenarios=4000"))
    require_solvable_size(district(CVAR, f"{KEY}.scenarios={most}"))
    assert f"scenarios: {most} or fewer" in refusal(district(CVAR, f"{KEY}.scenarios={most + 1}"))


def test_only_drawn_scenarios_count_and_variable_flow_is_not_decomposed():
    require_solvable_size(district(CVAR, f"{KEY}.scenarios=4000", "scenarios.draws=500"))
    assert refusal(district(CVAR, f"{KEY}.scenarios=4000", "system.heat.flow=variable")).endswith("or fewer")


def test_a_horizon_that_is_too_long_has_its_own_remedy(monkeypatch):
    monkeypatch.setattr("simulator.replay.size.MAX_VARIABLES", 20_000)
    config = load_config("district", ["planner.horizon_hours=744"], policies=["perfect"])
    hours = re.search(r"horizon_hours: (\d+) or fewer", refusal(config))[1]
    require_solvable_size(load_config(config, [f"policies.perfect.horizon_hours={hours}"]))


def test_the_count_is_near_that_of_the_programme_that_is_built(monkeypatch):
    config = load_config("district", [CVAR, "scenarios.draws=20"], start="2019-04-01", policies=["stochastic"])
    world = World(config, load_records(config))
    solved = []
    planner = Planner(config.system, 60, config.solver, on_solved=solved.append)
    morning = morning_of(world, world.days[0], opening_state(config.system), planner, "stochastic")
    create_policy("stochastic", config.policies["stochastic"], world.measured)(morning)
    _, program = solved[0].model()
    monkeypatch.setattr("simulator.replay.size.MAX_VARIABLES", 10_000)
    counted = int(re.search(r"counts ([\d,]+)", refusal(config))[1].replace(",", ""))
    assert counted == pytest.approx(len(program.cost), rel=0.25)
