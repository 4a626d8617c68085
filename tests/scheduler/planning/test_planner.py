import numpy as np
import pytest
from pytest import approx

from scheduler.schema.errors import Infeasible
from tests.scheduler.days import COLD_PIPE, paper_system, plan, power_system, replay

NEWSVENDOR = power_system(
    10, cost_per_mwh=10, heat_cost_per_mwh=1, regulation={"up_cost_per_mwh": 16, "down_cost_per_mwh": -7}
)
WINDS = [(0.2, [0.0, 0.05]), (0.5, [0.2, 0.3, 0.1]), (0.3, [0.6])]


# The CHP must give 8 or 2. A MWh too few costs 6 more and one too many 3, so 8 is booked if calm is likelier than 1/3.
@pytest.mark.parametrize("minutes", [60, 15])
@pytest.mark.parametrize(("calm", "scheduled", "regulation"), [(0.25, 2, 0.25 * 6 * 16), (0.5, 8, -0.5 * 6 * 7)])
def test_two_stage_costs_by_sector(calm, scheduled, regulation, minutes, backend):
    winds, output = [(calm, 2), (1 - calm, 8)], 8 * calm + 2 * (1 - calm)
    schedule = plan(NEWSVENDOR, 60 // minutes, winds=winds, minutes=minutes, backend=backend)
    expected = {
        ("electricity", "operation"): 10 * scheduled,
        ("electricity", "regulation"): regulation,
        ("heat", "operation"): output,
        ("gas", "supply"): 20 * output,
    }
    assert schedule.commitments["chp", "scheduled_mw"] == approx(scheduled)
    assert {key: cost for key, cost in schedule.expected_costs.items() if abs(cost) > 1e-9} == approx(expected)
    assert schedule.objective == approx(sum(expected.values()))


@pytest.mark.parametrize("split", range(3))
def test_splitting_a_scenario_changes_nothing(split):
    half = (WINDS[split][0] / 2, WINDS[split][1])
    halves = [*WINDS[:split], half, half, *WINDS[split + 1 :]]
    assert plan(paper_system(), 24, winds=halves).objective == approx(plan(paper_system(), 24, winds=WINDS).objective)


def test_wait_and_see_then_stochastic_then_the_mean_value_plan():
    def replayed(**planning):
        return np.mean([replay(NEWSVENDOR, measured={"wind": wind}, **planning).cost for wind in (2, 8)])

    assert np.mean([plan(NEWSVENDOR, given={"wind": wind}).objective for wind in (2, 8)]) == approx(5 * 31)
    assert replayed(winds=[(0.5, 2), (0.5, 8)]) == approx(5 * 31 + 0.5 * 6 * 3)
    assert replayed(given={"wind": 5}) == approx(5 * 31 + 0.5 * 3 * 6 + 0.5 * 3 * 3)


def test_waiting_to_see_is_no_dearer_on_the_papers_system():
    seen = sum(chance * plan(paper_system(), 24, winds=[(1.0, course)]).objective for chance, course in WINDS)
    assert seen <= plan(paper_system(), 24, winds=WINDS).objective + 1e-6


def test_fast_equals_the_printed_milp_on_the_papers_system():
    fast, milp = (plan(paper_system(), 4, winds=WINDS, formulation=form) for form in ("fast", "milp"))
    assert fast.objective == approx(milp.objective)
    assert fast.stats.solver_calls == 1


def test_an_infeasible_day_names_the_step_and_the_constraints(formulation):
    with pytest.raises(Infeasible) as caught:
        plan(COLD_PIPE, 3, formulation=formulation)
    for part in ("step 1 of the day", "ab: supply heat loss", "ab: supply_outlet_c >= 60"):
        assert part in str(caught.value)


def test_an_empty_system_costs_nothing(formulation, backend):
    assert replay({}, 2, formulation=formulation, backend=backend).cost == 0
