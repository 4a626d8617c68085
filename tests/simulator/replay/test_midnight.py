"""What carries from day to day."""

import numpy as np
import pytest
from pytest import approx

from scheduler.planning.terminal_values import stock_adjustment
from tests.simulator.replay.worlds import (
    FARM,
    battery,
    gas_plant,
    hourly_record,
    power_demand,
    run,
    series,
    small_world,
)


@pytest.mark.parametrize("step_minutes", [60, 15])
def test_stores_obey_their_balance_across_midnight_when_the_wind_fails(step_minutes):
    store = battery(charge_efficiency=0.9, discharge_efficiency=0.8)
    system = {"demands": [power_demand(10)], "wind_farms": [FARM], "stores": [store]}
    record = hourly_record([0.6] * 72, [0.6] * 24 + [0.1] * 24 + [0.6] * 24)
    days = run(small_world(system, record, step_minutes=step_minutes))
    level = series(days, "battery", "level_mwh")
    flow = 0.9 * series(days, "battery", "charge_mw") - series(days, "battery", "discharge_mw") / 0.8
    assert level == approx(50 + np.cumsum(flow) * step_minutes / 60, abs=1e-6)
    # The plan expected a full store; the third day opens on the drained one that happened.
    assert days[1].schedule.expected["battery", "level_mwh"][-1] >= 50 - 1e-6
    assert days[2].dispatch.opening["battery", "level_mwh"] == approx(level[48 * 60 // step_minutes - 1])
    assert days[2].dispatch.opening["battery", "level_mwh"] < 10


def test_ramps_remember_the_step_before_midnight():
    plant = gas_plant(ramp_up_mw_per_h=10, ramp_down_mw_per_h=10, regulation={})
    system = {"demands": [power_demand([60] * 12 + [50, 40, 30, 20] + [10] * 8)], **plant}
    output = series(run(small_world(system, hourly_record([0] * 48))), "plant", "output_mw")
    # Demand steps from 10 to 60 at midnight. Each MW of a head start is dumped, and saves more than that in shedding.
    assert np.abs(np.diff(output)).max() == approx(10)
    assert output[24] - output[23] == approx(10)
    assert output[24] < 60


def test_seven_alike_days_leave_the_store_as_full_as_it_began():
    system = {"demands": [power_demand([10] * 12 + [30] * 12)], "stores": [battery(discharge_cost_per_mwh=1)]}
    world = small_world(system | gas_plant(max_mw=28), hourly_record([0] * 24 * 7))
    days = run(world)
    assert [day.dispatch.closing["battery", "level_mwh"] for day in days] == approx([50] * 7)
    # 480 MWh at 20, and the 24 MWh that the plant cannot give in the evening pass through the store at 1.
    assert [day.ledger["cost"] for day in days] == approx([9624] * 7)


def test_the_terminal_value_is_not_reported_and_the_stock_is_settled_once():
    system = {"demands": [power_demand(1)], "stores": [battery()]}
    world = small_world(system, hourly_record([0] * 48), planner={"horizon_hours": 24})
    days = run(world)
    assert [day.ledger["cost"] for day in days] == [0, 0]
    assert days[0].schedule.objective == approx(-26 * 30, rel=1e-3)
    assert stock_adjustment(world.config.system, days[-1].dispatch.closing) == approx(48 * 30)
