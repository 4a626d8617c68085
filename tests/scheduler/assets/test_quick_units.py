"""Plans know that real time can start a quick unit."""

import numpy as np
import pytest
from pytest import approx

from scheduler.algebra.stage import Role
from scheduler.schema.results import Reserve
from scheduler.system.model import stage_of_assets
from scheduler.system.system import System
from tests.scheduler.days import generator, plan, supplied

RARE_CALM = [(0.9, 10), (0.1, 0)]


def turbine(keys=None, **commitment):
    terms = {"start_cost": 300, "cost_per_hour": 20} | commitment
    return supplied(10, generator("turbine", 50, min_mw=4, commitment=terms) | (keys or {}))


@pytest.mark.parametrize(
    ("keys", "on", "cost"),
    [
        ({"notice_minutes": 10}, 0, 0.1 * (300 + 20 + 500)),
        ({"notice_minutes": 240}, 1, 300 + 20 + 0.9 * 200 + 0.1 * 500),
        ({}, 1, 300 + 20 + 0.9 * 200 + 0.1 * 500),
    ],
)
def test_only_a_slow_unit_is_committed_for_a_rare_calm(keys, on, cost):
    schedule = plan(turbine(**keys), winds=RARE_CALM)
    assert (schedule.commitments["turbine", "on"].tolist(), schedule.expected_cost) == ([on], approx(cost))


@pytest.mark.parametrize(
    ("keys", "calm_cost"),
    [
        ({}, 300 + 3 * 20 + 50 * (10 + 4 + 4)),
        ({"ramp_down_mw_per_h": 5}, 300 + 3 * 20 + 50 * (10 + 5 + 4)),
        ({"regulation": {"up_cost_per_mwh": 60, "up_reserve_cost_per_mw_h": 5}}, 300 + 3 * 20 + 60 * 18),
        ({"cost_per_mwh": 0, "part_load_cost_per_mwh": {4: 70, 10: 50}}, 300 + 3 * 20 + 500 + 2 * 280),
    ],
)
def test_a_call_in_a_scenario_keeps_the_minimum_up_time_and_pays_for_it(keys, calm_cost):
    spec = turbine(keys, notice_minutes=10, min_up_hours=3)
    schedule = plan(spec, 5, winds=[(0.9, 10), (0.1, [10, 0, 10, 10, 10])])
    assert schedule.expected_cost == approx(0.1 * calm_cost)


def test_what_every_scenario_needs_is_committed():
    schedule = plan(turbine(notice_minutes=10), 2, winds=[(0.5, 0), (0.5, 0)])
    assert schedule.commitments["turbine", "on"].tolist() == [1, 1]


def test_a_unit_that_must_still_rest_is_not_called():
    spec = turbine(notice_minutes=10, min_down_hours=2, opening_hours=1)
    assert plan(spec, 2, winds=RARE_CALM).expected_cost == approx(0.1 * (12_000 + 820))


@pytest.mark.parametrize(
    ("keys", "on"),
    [
        ({}, [1, 1]),
        ({"notice_minutes": 10}, [0, 0]),
        ({"notice_minutes": 10, "opening_on": True, "min_down_hours": 2}, [1, 1]),
    ],
)
def test_an_idle_quick_unit_is_reserve_unless_it_has_to_rest(keys, on):
    schedule = plan(turbine(**keys), 2, {"wind": 10}, reserve=Reserve(np.full(2, 8.0), np.zeros(2)))
    assert schedule.commitments["turbine", "on"].tolist() == on


def test_on_the_later_days_a_quick_unit_is_no_binary():
    def binaries(role, **keys):
        return sum(each.integer for each in stage_of_assets(System.model_validate(turbine(**keys)), role).variables)

    assert binaries(Role.LATER, notice_minutes=10) == 0
    assert binaries(Role.LATER) == binaries(Role.PLAN, notice_minutes=10) == 1
