"""Corruptions of the optional parts, in a dispatch of four half hours worked out by hand."""

import numpy as np
import pytest

from scheduler.schema.errors import CheckFailed
from tests.scheduler.checker.example import Case

COMMITTED = ("scheduled_mw", "reserve_up_mw", "reserve_down_mw", "on", "starts", "stops", "nominated_mw")
PARTS = {
    "engine": {"on": [0, 1, 1, 0], "starts": [0, 1, 0, 0], "stops": [0, 0, 0, 1], "scheduled_mw": [0, 4, 5, 0]}
    | {"reserve_up_mw": [0, 2, 0, 0], "reserve_down_mw": [0, 0, 1, 0], "up_mw": 0, "down_mw": [0, 0, 1, 0]}
    | {"output_mw": [0, 4, 4, 0], "fuel_mw": [0, 8, 8, 0], "over_mw": 0, "under_mw": 0, "trip_mw": 0},
    "boiler": {"output_mw": 1, "fuel_mw": 2},
    "pump": {"output_mw": 3, "power_mw": 1},
    "kettle": {"output_mw": 1, "power_mw": 1},
    "flats": {"demand_mw": 5},
    "town": {"demand_mw": 1, "reduced_mw": [1, 0, 0, 0], "raised_mw": [0, 0, 0, 1], "backlog_mwh": [0.5, 0.5, 0.5, 0]},
    "well": {"supply_mw": [2, 10, 10, 2], "nominated_mw": [2, 2, 9, 9], "price_per_mwh": 10},
    "grid": {"import_mw": [2, 0, 0, 4], "export_mw": [0, 1, 1, 0], "nominated_mw": [2, 2, -1, -1], "price_per_mwh": 30},
    "tank": {"charge_mw": 0, "discharge_mw": 0, "level_mwh": [9, 5, 3, 2]},
}
COSTS = {
    ("electricity", "reserve"): 5,  # (2 x 4 + 1 x 2) / 2
    ("electricity", "start"): 7,
    ("electricity", "trade"): 68,  # (6 x 32 - 2 x 28) / 2
    ("electricity", "imbalance"): 12,  # (3 + 5) x 3 / 2
    ("electricity", "shift"): 3,
    ("gas", "supply"): 120,
    ("gas", "imbalance"): 40,  # (8 + 1 + 7) x 5 / 2
}


def description():
    engine = {"name": "engine", "min_mw": 4, "max_mw": 6, "efficiency": 0.5}
    engine |= {"ramp_up_mw_per_h": 2, "ramp_down_mw_per_h": 2}
    engine["regulation"] = {"up_reserve_cost_per_mw_h": 4, "down_reserve_cost_per_mw_h": 2, "up_max_mw": 3}
    engine["commitment"] = {"start_cost": 7, "min_up_hours": 1, "min_down_hours": 2}
    grid = {"name": "grid", "import_mw": 5, "export_mw": 2, "price_per_mwh": 30, "imbalance_cost_per_mwh": 3}
    tank = {"name": "tank", "carrier": "heat", "min_mwh": 1, "max_mwh": 20, "opening_mwh": 17, "loss_per_h": 0.75}
    shift = {"max_mw": 2, "max_mwh": 0.75, "cost_per_mwh": 6}
    return {
        "generators": [engine],
        "gas_boilers": [{"name": "boiler", "max_mw": 5, "efficiency": 0.5}],
        "heat_pumps": [{"name": "pump", "max_mw": 5, "cop": 3}],
        "electric_boilers": [{"name": "kettle", "max_mw": 5}],
        "demands": [
            {"name": "flats", "carrier": "heat", "demand_mw": 5},
            {"name": "town", "carrier": "electricity", "demand_mw": 1, "shift": shift},
        ],
        "gas_sources": [{"name": "well", "max_mw": 20, "price_per_mwh": 10, "imbalance_cost_per_mwh": 5}],
        "grid_connections": [grid | {"import_fee_per_mwh": 2, "export_fee_per_mwh": 2}],
        "stores": [tank | {"charge_mw": 1, "discharge_mw": 1, "stock_value_per_mwh": 0}],
    }


def example(*changes):
    values = {(owner, key): np.zeros(4) + series for owner, part in PARTS.items() for key, series in part.items()}
    for owner, quantity, step, value in changes:
        values[owner, quantity][step - 1] = value
    idle = {("engine", "on"): 0.0, ("engine", "output_mw"): 0.0, ("town", "backlog_mwh"): 0.0}
    opening = idle | {("engine", "hours_since_switch"): 1.5, ("tank", "level_mwh"): 17.0}
    closing = idle | {("engine", "hours_since_switch"): 0.5, ("tank", "level_mwh"): 2.0}
    case = Case(description(), values, dict(COSTS), opening, closing)
    case.commitments = {key: series for key, series in values.items() if key[1] in COMMITTED}
    return case


def test_the_example_passes():
    assert max(example().check().values()) < 1e-9


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("engine", "on", 2, 0.6), "on, a yes or no, is 0.6"),
        (("engine", "on", 1, 1), "starts, from the change in on, is 0"),
        (("engine", "stops", 2, 1), "stops, from the change in on, is 1"),
        (("engine", "reserve_up_mw", 2, 4), "reserve_up_mw is 4, but should be at most 3"),
        (("engine", "reserve_up_mw", 3, 2), "headroom, is 2, but should be at most 1"),
        (("engine", "reserve_up_mw", 1, 1), "headroom, is 1, but should be at most 0"),
        (("engine", "reserve_down_mw", 2, 1), "headroom, is 1, but should be at most 0"),
        (("engine", "reserve_down_mw", 3, 0.5), "down_mw, against its reserve, is 1"),
        (("engine", "fuel_mw", 2, 7), "fuel_mw for its output is 7"),
        (("boiler", "fuel_mw", 2, 1), "fuel_mw for its output is 1"),
        (("pump", "power_mw", 2, 3), "power_mw for its output is 3"),
        (("kettle", "power_mw", 2, 3), "power_mw for its output is 3"),
        (("well", "nominated_mw", 2, 3), "whole period, is 3"),
        (("grid", "nominated_mw", 4, 3), "whole period, is 3"),
        (("grid", "import_mw", 1, 6), "import_mw is 6"),
        (("grid", "export_mw", 2, 3), "export_mw is 3"),
        (("grid", "export_mw", 1, 1), "at once is 1"),
        (("tank", "level_mwh", 1, 8.5), "after its flows is 8.5, but should be 9"),
        (("town", "reduced_mw", 1, 1.5), "reduced_mw is 1.5, but should be at most 1"),
        (("town", "raised_mw", 1, 3), "raised_mw is 3"),
        (("town", "backlog_mwh", 2, -1), "at least -0.75"),
        (("town", "backlog_mwh", 2, 0.25), "after shifting is 0.25"),
    ],
)
def test_a_wrong_value_is_named(change, message):
    with pytest.raises(CheckFailed, match=f"step {change[2]} of 4, {change[0]}: .*{message}"):
        example(change).check()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([("town", "raised_mw", 4, 0), ("town", "backlog_mwh", 4, 0.5)], "end of the day is 0.5"),
        ([("engine", "scheduled_mw", 2, 3), ("engine", "up_mw", 2, 1)], "scheduled_mw is 3, but should be at least 4"),
        ([("engine", "output_mw", 2, 5), ("engine", "up_mw", 2, 1)], "ramp up .* is 5, but should be at most 4"),
        ([("engine", "output_mw", 3, 5), ("engine", "down_mw", 3, 0)], "ramp down .* is 5, but should be at most 4"),
    ],
)
def test_values_that_agree_with_each_other_can_still_be_wrong(changes, message):
    with pytest.raises(CheckFailed, match=message):
        example(*changes).check()


@pytest.mark.parametrize(("kind", "found"), [("up", 1), ("down", 2)])
def test_minimum_times_count_the_hours_before_midnight(kind, found):
    case = example()
    case.system["generators"][0]["commitment"][f"min_{kind}_hours"] = 2.5
    with pytest.raises(CheckFailed, match=f"{kind} time in hours is {found}, but should be at least 2.5"):
        case.check()


def test_a_unit_without_a_schedule_gives_nothing_while_off():
    case = example(("engine", "output_mw", 1, 1))
    del case.system["generators"][0]["regulation"]
    with pytest.raises(CheckFailed, match="output_mw is 1, but should be at most 0"):
        case.check()


@pytest.mark.parametrize("part", ["costs", "closing"])
def test_every_cost_and_closing_state_is_derived_again(part):
    for key in getattr(example(), part):
        case = example()
        getattr(case, part)[key] += 0.1
        with pytest.raises(CheckFailed, match=key[1]):
            case.check()
