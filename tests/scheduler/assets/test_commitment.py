import numpy as np
import pytest
from pytest import approx

from tests.scheduler.days import WIND, demand, generator, replay, supplied

GRID = {"name": "grid", "import_mw": 20, "price_per_mwh": 0}


def market(keys=None, **commitment):
    unit = generator("unit", 20, min_mw=4, commitment=commitment) | (keys or {})
    return supplied(10, unit, grid_connections=[GRID])


def hours_on(spec, prices, minutes):
    """Replays whole days, each from the state in which the last one closed."""
    on, opening = [], None
    for hourly in np.reshape(prices, (-1, 24)):
        given = {"grid": np.repeat(hourly, 60 // minutes)}
        day = replay(spec, 24 * 60 // minutes, given, minutes=minutes, opening=opening, lookahead=2)
        on, opening = on + day("unit", "on"), day.dispatch.closing
    return np.reshape(on, (-1, 60 // minutes)).mean(axis=1).tolist()


@pytest.mark.parametrize(("hours", "minutes"), [(6, 60), (30, 60), (6, 15)])
def test_a_unit_started_at_ten_at_night_runs_its_minimum_time(hours, minutes):
    prices = [10] * 22 + [500] * 2 + [10] * 48
    assert hours_on(market(min_up_hours=hours), prices, minutes) == [0] * 22 + [1] * hours + [0] * (50 - hours)


@pytest.mark.parametrize(("hours", "minutes"), [(6, 60), (30, 60), (6, 15)])
def test_a_unit_stopped_at_ten_at_night_rests_its_minimum_time(hours, minutes):
    prices, spec = [50] * 22 + [-500] * 2 + [50] * 48, market(min_down_hours=hours, opening_on=True)
    assert hours_on(spec, prices, minutes) == [1] * 22 + [0] * hours + [1] * (50 - hours)


@pytest.mark.parametrize(("start_cost", "on", "cost"), [(30, [1, 0, 1], 560), (50, [1, 1, 1], 590)])
def test_a_unit_idles_where_that_is_cheaper_than_a_start(start_cost, on, cost, backend):
    day = replay(market(start_cost=start_cost), 3, {"grid": [50, 10, 50]}, backend=backend)
    assert (day("unit", "on"), day.cost) == (on, approx(cost))
    assert day.schedule.prices["main", "electricity_price_per_mwh"][1] == approx(10)


def test_a_slow_unit_starts_to_and_stops_from_its_least_output():
    spec = market({"ramp_up_mw_per_h": 1, "ramp_down_mw_per_h": 1})
    assert replay(spec, 4, {"grid": [50, 50, 50, -500]})("unit", "output_mw") == approx([4, 5, 4, 0])


def test_a_stop_that_real_time_cannot_reach_is_a_logged_breach():
    spec = market({"ramp_down_mw_per_h": 3, "opening_mw": 10})
    # The plan comes down through 7 and 4 MW. A lull holds real time at 10.
    spec["grid_connections"] = []
    day = replay(spec, 4, {"wind": [0, 3, 6, 10]}, measured={"wind": [0, 0, 0, 10]}, lookahead=1)
    assert day("unit", "on") == [1, 1, 1, 0]
    assert day("unit", "over_mw") == approx([0, 0, 0, 6])
    assert day.dispatch.costs["electricity", "breach"] == approx(6 * 1200)


def test_a_unit_that_must_run_with_nothing_to_draw_on_is_a_breach_and_no_dead_end():
    running = {"min_up_hours": 2, "opening_on": True, "opening_hours": 1}
    pump = {"name": "pump", "min_mw": 3, "max_mw": 6, "cop": 3, "commitment": running}
    day = replay({"demands": [demand("heat", 3)], "wind_farms": [WIND], "heat_pumps": [pump]}, 2)
    assert day("pump", "on") + day("pump", "under_mw") == approx([1, 0, 3, 0])
