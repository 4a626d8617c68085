"""What real time expects of a forecast error."""

import pytest

from scheduler.dispatch.dispatcher import Dispatcher
from scheduler.schema.settings import SolverSettings
from scheduler.system.model import opening_state
from scheduler.system.system import System
from tests.scheduler.days import WIND, demand, generator, inputs, plan

BATTERY = {"name": "battery", "carrier": "electricity", "max_mwh": 100, "stock_value_per_mwh": 1}


def level_expected(spec, minutes, forecast, measured):
    """After two hours, given the first step's measurement. The error halves each hour."""
    system, steps = System.model_validate(spec), 120 // minutes
    dispatcher = Dispatcher(system, minutes, SolverSettings(), steps, steps, error_half_life_hours=1)
    schedule = plan(spec, steps, forecast, minutes=minutes)
    dispatcher.open_day(inputs(system, steps, forecast), schedule, opening_state(system))
    dispatcher.step(measured)
    return dispatcher.project()["battery", "level_mwh"]


# 8 MW and then 4; or the quarters of a geometric series that falls to a quarter.
@pytest.mark.parametrize(("minutes", "stored_mwh"), [(60, 12), (15, 8 / 4 * (1 - 0.25) / (1 - 0.5**0.25))])
def test_it_fades_by_the_hour_at_any_step(minutes, stored_mwh):
    spec = {
        "wind_farms": [WIND | {"spill_cost_per_mwh": 10}],
        "stores": [BATTERY | {"opening_mwh": 0, "charge_mw": 10, "discharge_mw": 0}],
    }
    assert level_expected(spec, minutes, {}, {("wind", "available_mw"): 8}) == pytest.approx(stored_mwh)


def test_an_uncertain_demand_is_not_expected_to_feed_in():
    spec = {
        "demands": [demand("electricity", {"record": "load"})],
        "generators": [generator("plant", 10)],
        "stores": [BATTERY | {"opening_mwh": 0, "charge_mw": 10, "discharge_mw": 0}],
    }
    assert level_expected(spec, 60, {"load": [8, 1]}, {("load", "demand_mw"): 0}) == pytest.approx(0)
