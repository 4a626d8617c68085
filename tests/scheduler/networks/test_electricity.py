import pytest
from pytest import approx

from tests.scheduler.days import WIND, branch, demand, power_system, replay


# Line ac carries 2/3 of the wind and 1/3 of the CHP's power; at twice the reactance, 1/2 and 1/4.
@pytest.mark.parametrize(("reactance", "wind_mw"), [(1, 30), (2, 70)])
def test_a_full_line_in_a_loop_holds_back_the_wind(reactance, wind_mw, backend):
    lines = [branch("a", "b"), branch("b", "c"), branch("a", "c", max_mw=40, reactance_pu=reactance)]
    spec = power_system(0, electricity_node="b") | {
        "electricity": {"nodes": ["a", "b", "c"], "lines": lines},
        "demands": [demand("electricity", 90, "c")],
        "wind_farms": [WIND | {"node": "a"}],
    }
    day = replay(spec, given={"wind": 100}, backend=backend)
    assert day("wind", "output_mw") == approx([wind_mw])
    assert [day(line, "flow_mw")[0] for line in ("ab", "bc", "ac")] == approx([wind_mw - 40, 50, 40])
    assert day.cost == approx(20 * (90 - wind_mw))


@pytest.mark.parametrize("minutes", [60, 15])
def test_surplus_is_spilled_and_shortage_is_shed(minutes):
    spec = {"demands": [demand("electricity", 10)], "wind_farms": [WIND | {"spill_cost_per_mwh": 100}]}
    day = replay(spec, 2, {"wind": 10}, measured={"wind": [14, 7]}, minutes=minutes)
    assert day("wind", "spill_mw") == approx([4, 0])
    assert day("main", "electricity_unserved_mw") == approx([0, 3])
    assert day.cost == approx((400 + 3600) * minutes / 60)
