"""Commitment from the rounded relaxation."""

import pytest
from pytest import approx

from scheduler.algebra.backends import Backend
from tests.scheduler.days import demand, replay

# Half of `big` would serve 50 MW for 500 + 200. Whole, it costs 500 + 400, and `dear` alone costs 800.
SYSTEM = {
    "demands": [demand("electricity", 50)],
    "generators": [
        {"name": "big", "max_mw": 100, "cost_per_mwh": 10, "commitment": {"start_cost": 400}},
        {"name": "dear", "max_mw": 100, "cost_per_mwh": 16},
    ],
}


@pytest.mark.parametrize("backend", ["highs", "gurobi"])
def test_a_small_problem_is_branched_to_its_optimum(backend):
    day = replay(SYSTEM, backend=backend)
    assert (day.cost, day.schedule.stats.short_of_optimal, day.schedule.stats.gap) == approx((800, 0, 0))


def test_a_large_one_keeps_the_rounding_and_records_its_gap():
    day = replay(SYSTEM, branch_up_to_variables=0)
    assert (day.cost, day.schedule.stats.short_of_optimal, day.schedule.stats.gap) == approx((900, 1, 200 / 900))
    assert day.schedule.prices["main", "electricity_price_per_mwh"] == approx([10])


def test_a_rounding_that_leans_on_a_slack_is_branched_whatever_the_size():
    system = SYSTEM | {"generators": [SYSTEM["generators"][0] | {"min_mw": 60}, SYSTEM["generators"][1]]}
    assert replay(system, branch_up_to_variables=0).cost == approx(800)


@pytest.mark.parametrize("backend", ["highs", "gurobi"])
def test_the_rounding_stands_where_branching_runs_out_of_time(backend, monkeypatch):
    monkeypatch.setattr("scheduler.algebra.rounding.MAX_NODES", 0)
    solve = Backend.solve

    def too_slow_to_branch(self, program, start=None, basis=None):
        if program.integer.any():
            raise self._out_of_time()
        return solve(self, program, start, basis)

    monkeypatch.setattr(Backend, "solve", too_slow_to_branch)
    day = replay(SYSTEM, backend=backend, time_limit_s=60.0)
    assert (day.cost, day.schedule.stats.short_of_optimal, day.schedule.stats.gap) == approx((900, 1, 200 / 900))
