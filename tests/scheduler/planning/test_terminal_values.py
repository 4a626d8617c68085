from types import SimpleNamespace

import numpy as np
from pytest import approx

from scheduler.planning.guide import Guide, MarginalValues
from scheduler.planning.terminal_values import after_plans
from scheduler.schema.results import Table
from scheduler.system.system import System

LEVEL = ("tank", "level_mwh")
SIZES = {"max_mwh": 40, "charge_mw": 10, "discharge_mw": 10}
SYSTEM = System.model_validate({"stores": [{"name": "tank", "carrier": "heat", "stock_value_per_mwh": 50, **SIZES}]})


def plan_ending_on(level_mwh, value_per_mwh):
    values = np.array([0.0, value_per_mwh])
    guide = Guide({LEVEL: MarginalValues(values, values)}, {}).as_table(1)
    return SimpleNamespace(expected=Table.of({LEVEL: np.array([level_mwh])}), guide=guide)


def test_the_fuller_a_store_closes_the_less_its_last_mwh_is_worth():
    plans = [plan_ending_on(20, 50), plan_ending_on(30, 20), plan_ending_on(10, 80)]
    value = after_plans(plans, SYSTEM, [LEVEL])[LEVEL]
    # Each plan's value holds halfway to the next: 80 up to 15 MWh, 50 up to 25, and then 20.
    assert [value(level) - value(0) for level in (15, 25, 40)] == approx([1200, 1700, 2000])
