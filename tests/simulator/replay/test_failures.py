"""What stops a run, and what does not."""

import multiprocessing
from dataclasses import replace

import psutil
import pytest
from pytest import approx

from scheduler.dispatch.dispatcher import Dispatcher
from scheduler.schema.errors import CheckFailed, Infeasible
from simulator.replay.loop import simulate
from tests.scheduler.days import COLD_PIPE
from tests.simulator.replay.worlds import FARM, battery, gas_plant, hourly_record, power_demand, run, small_world


def test_real_time_has_an_answer_and_logs_each_slack_by_itself():
    demands = [{"name": carrier, "carrier": carrier, "demand_mw": mw} for carrier, mw in (("gas", 2), ("heat", 3))]
    (day,) = run(small_world({"demands": [power_demand(1), *demands]}, hourly_record([0] * 24)))
    assert [day.ledger[key] for key in ("shed_mwh", "unserved_gas_mwh", "unserved_heat_mwh")] == approx([24, 48, 72])
    (day,) = run(small_world({"demands": [power_demand(10)], **gas_plant()}, hourly_record([0] * 24)))
    assert day.ledger["dumped_heat_mwh"] == approx(48)


def test_an_impossible_plan_names_the_day_the_stage_and_the_constraints():
    world = small_world(COLD_PIPE, hourly_record([0] * 24))
    with pytest.raises(Infeasible, match=r"(?s)2019-06-01, policy deterministic, day-ahead.*supply heat loss.*>= 60"):
        run(world)


def test_the_checker_sees_every_day_and_a_failure_stops_the_run(monkeypatch):
    close_day, closed = Dispatcher.close_day, []

    def cheat_on_the_second_day(self, settlement):
        closed.append(dispatch := close_day(self))
        return replace(dispatch, costs={**dispatch.costs, ("gas", "supply"): 7.0}) if len(closed) == 2 else dispatch

    monkeypatch.setattr(Dispatcher, "close_day", cheat_on_the_second_day)
    days = simulate(
        small_world({"demands": [power_demand(10)], **gas_plant()}, hourly_record([0] * 72)), "deterministic"
    )
    assert next(days).ledger["cost"] == approx(4800)
    with pytest.raises(CheckFailed, match=r"2019-06-02.* 7\b.*4800"):
        next(days)


def memory_by_day():
    system = {"demands": [power_demand(10)], "wind_farms": [FARM], "stores": [battery()]}
    world = small_world(system, hourly_record([0.2, 0.9, 0.5, 0.1, 0.7] * 1752), end="2020-05-30")
    process = psutil.Process()
    return [process.memory_info().rss for _ in simulate(world, "deterministic")]


def test_memory_after_a_year_is_within_a_fifth_of_day_30():
    # In a process of its own, so that the solver's memory counts and other tests' does not.
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        memory = pool.apply(memory_by_day)
    assert len(memory) == 365
    assert memory[-1] < 1.2 * memory[29]


def test_a_unit_that_must_run_and_loses_its_supply_is_a_logged_breach():
    pump = {"name": "pump", "min_mw": 3, "max_mw": 6, "cop": 3}
    system = {"demands": [{"name": "town", "carrier": "heat", "demand_mw": 3}], "heat_pumps": [pump]}
    (day,) = run(small_world(system | {"wind_farms": [FARM]}, hourly_record([0.5] * 24, [0.5] * 22 + [0] * 2)))
    assert (day.ledger["breach_mwh"], day.ledger["unserved_heat_mwh"]) == approx((6, 6))
