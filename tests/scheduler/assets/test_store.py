import pytest
from pytest import approx

from scheduler import SchedulingError
from scheduler.planning.planner import Planner
from scheduler.planning.task import Task
from scheduler.schema.settings import SolverSettings
from scheduler.system.system import System
from tests.scheduler.days import GAS, WIND, demand, inputs, replay

STORE = {"name": "store", "max_mwh": 10, "opening_mwh": 0, "stock_value_per_mwh": 0, "charge_mw": 8, "discharge_mw": 8}
TANK = {"demands": [demand("gas", 4)], "gas_sources": [GAS], "stores": [STORE | {"carrier": "gas"}]}


@pytest.mark.parametrize("minutes", [60, 15])
def test_cheap_gas_is_stored_at_a_loss(minutes):
    store = STORE | {"carrier": "gas", "charge_efficiency": 0.8, "charge_cost_per_mwh": 1, "discharge_cost_per_mwh": 2}
    day = replay(TANK | {"stores": [store]}, 2, {"well": [10, 50]}, minutes=minutes)
    assert day("store", "level_mwh") == approx([4 * minutes / 60, 0])
    assert day.cost == approx((9 * 10 + 5 * 1 + 4 * 2) * minutes / 60)


def test_a_lossy_store_does_not_burn_a_surplus(formulation, backend):
    # Charging 8 while discharging 3 would take in 5 MW. One direction alone takes in 2.
    store = STORE | {"carrier": "electricity", "opening_mwh": 9, "charge_efficiency": 0.5}
    spec = {"wind_farms": [WIND | {"spill_cost_per_mwh": 100}], "stores": [store]}
    day = replay(spec, given={"wind": 10}, formulation=formulation, backend=backend)
    assert day("store", "charge_mw") + day("store", "discharge_mw") == approx([2, 0])
    assert (day.schedule.expected_cost, day.cost) == approx((800, 800))


def plan_from(level_mwh):
    system = System.model_validate(TANK)
    return Planner(system, 60, SolverSettings()).plan(Task(inputs(system, 1, {}), {("store", "level_mwh"): level_mwh}))


def test_noise_in_a_carried_level_is_clipped():
    assert plan_from(-1e-10).expected_cost == approx(40)
    assert plan_from(10 + 1e-10).expected_cost == approx(0)


@pytest.mark.parametrize("level_mwh", [-0.01, 10.01, float("nan")])
def test_a_level_out_of_range_is_refused_by_name(level_mwh):
    with pytest.raises(SchedulingError, match=r"store: the opening level_mwh .* from 0 to 10"):
        plan_from(level_mwh)
