"""Slips in a user's own policy."""

import pytest

from scheduler import SchedulingError
from simulator.errors import InputError
from tests.simulator.replay.worlds import FARM, battery, gas_plant, hourly_record, power_demand, run, small_world

SYSTEM = {"demands": [power_demand(30)], "wind_farms": [FARM], "stores": [battery()], **gas_plant()}
HEAD = "import dataclasses, sys\nimport numpy as np\nfrom scheduler import *\nWIND = ('farm', 'available_mw')\n"


def first_day(tmp_path, body, top=""):
    file = tmp_path / "own.py"
    file.write_text(f"{HEAD}{top}\ndef plan(morning):\n    {body}\n", encoding="utf-8")
    policies = {"own": {"file": str(file), "function": "plan"}}
    record = hourly_record([0.5] * 24 * 3)
    return run(small_world(SYSTEM, record, policies=policies, scenarios={"min_history_days": 1}), "own")[0]


def test_changing_the_opening_state_does_not_fill_the_real_store(tmp_path):
    day = first_day(tmp_path, "morning.opening['battery', 'level_mwh'] = 100; return morning.plan()")
    assert day.dispatch.opening["battery", "level_mwh"] == 50


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return morning.plan_for(Scenarios({WIND: np.ones((2, 24))}, np.ones(2)))", "add up to 1"),
        ("return morning.plan_for(Scenarios({WIND: np.ones((2, 24))}, np.array([1.5, -0.5])))", "0 or more"),
        ("return morning.plan_for(Scenarios({WIND: np.ones((3, 24))}, np.full(2, 0.5)))", "a row for each"),
        ("return morning.plan(reserve=Reserve(np.full(24, np.nan), np.zeros(24)))", "up_mw needs a number"),
        ("return dataclasses.replace(morning.plan(), expected=Table([], np.zeros((23, 0))))", "has 23 steps"),
        ("sys.exit()", "own.py, line 7: SystemExit"),
    ],
)
def test_a_slip_stops_the_run_with_its_reason(tmp_path, body, message):
    with pytest.raises(SchedulingError, match=message):
        first_day(tmp_path, body)


def test_a_file_that_exits_as_it_loads_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"own\.py, line 5: SystemExit"):
        first_day(tmp_path, "return morning.plan()", top="sys.exit()")
