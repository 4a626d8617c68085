import pytest
from pytest import approx

from scheduler.schema.results import Risk
from tests.scheduler.days import generator, plan, replay, supplied

WINDS = [(0.1, 0), (0.2, 4), (0.3, 6), (0.4, 10)]


def test_a_weight_of_zero_is_risk_neutral():
    spec = supplied(10, generator("engine", 20, regulation={"up_reserve_cost_per_mw_h": 4}))
    neutral, unweighted = (plan(spec, 2, winds=WINDS, risk=risk) for risk in (None, Risk(0.0)))
    assert (unweighted.objective, unweighted.commitments) == (neutral.objective, neutral.commitments)


@pytest.mark.parametrize(("level", "cvar"), [(0.95, 400), (0.8, 320), (0.5, 240), (0.0, 136)])
@pytest.mark.parametrize("weight", [0.25, 0.99])
def test_the_cvar_of_four_scenarios(level, cvar, weight, backend):
    """Two hours cost 400, 240, 160 or 0, which is 136 on average."""
    schedule = plan(supplied(10, generator("engine", 20)), 2, winds=WINDS, risk=Risk(weight, level), backend=backend)
    assert schedule.objective == approx((1 - weight) * 136 + weight * cvar, rel=1e-3)
    assert schedule.expected_cost == approx(136)


@pytest.mark.parametrize(("weight", "reserve_mw"), [(0.0, 0), (0.5, 10)])
def test_fear_of_the_tail_buys_reserve(weight, reserve_mw):
    """A MW costs 15, and saves 1,180 one time in a hundred."""
    terms = {"up_reserve_cost_per_mw_h": 15, "down_max_mw": 0}
    spec = supplied(10, generator("engine", 20, regulation=terms))
    day = replay(spec, winds=[(0.01, 0), (0.99, 10)], risk=Risk(weight))
    assert day("engine", "reserve_up_mw") == approx([reserve_mw])
