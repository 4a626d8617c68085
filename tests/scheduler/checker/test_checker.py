"""What passes, how closely, and that nothing goes unread."""

import numpy as np
import pytest

from scheduler.schema.errors import CheckFailed
from tests.scheduler.checker.example import Case, branch, valid_case

COLUMNS = list(valid_case().values)


def test_a_valid_dispatch_passes_with_tiny_residuals(case):
    residuals = case.check()
    assert {"balance_mw", "limit_mw", "store_mwh", "pressure_mpa2", "temperature_k", "cost"} <= residuals.keys()
    assert all(0 <= residual < 1e-9 for residual in residuals.values())


def test_the_largest_residual_is_reported(case):
    case.values["cavern", "level_mwh"][0] += 4e-6
    assert case.check()["store_mwh"] == pytest.approx(4e-6)


def test_solver_rounding_passes(case):
    random = np.random.default_rng(1)
    for series in case.values.values():
        series += random.uniform(-1e-7, 1e-7, 3)
    assert 0 < case.check()["balance_mw"] < 1e-6


@pytest.mark.parametrize("seed", range(3))
def test_perturbing_any_one_column_fails(seed):
    random = np.random.default_rng(seed)
    for key in COLUMNS:
        case = valid_case()
        # The pressure behind a compressor is free between the ratio limits, so it has to leave them.
        size = 2 if key == ("town", "pressure_mpa") else 10 ** random.uniform(-2, 0)
        case.values[key][random.integers(3)] += random.choice([-1, 1]) * size
        with pytest.raises(CheckFailed):
            case.check()


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_every_value_must_be_a_number(value):
    for owner, quantity in COLUMNS:
        case = valid_case()
        case.values[owner, quantity][1] = value
        with pytest.raises(CheckFailed, match=f"step 2 of 3, {owner}: {quantity} in the dispatch is {value}"):
            case.check()


@pytest.mark.parametrize("value", [np.nan, np.inf])
@pytest.mark.parametrize("part", ["costs", "opening", "reported_opening", "closing"])
def test_costs_and_states_must_be_numbers(case, part, value):
    numbers = getattr(case, part)
    numbers[next(iter(numbers))] = value
    with pytest.raises(CheckFailed, match=str(value)):
        case.check()


@pytest.mark.parametrize("part", ["values", "inputs", "commitments", "opening", "reported_opening", "closing"])
def test_nothing_may_be_missing(part):
    for owner, quantity in getattr(valid_case(), part):
        case = valid_case()
        del getattr(case, part)[owner, quantity]
        is_slack = quantity.endswith(("unserved_mw", "dumped_mw"))  # counts as 0, which upsets the balance
        with pytest.raises(CheckFailed, match=f"node {owner}: " if is_slack else f"{owner}: {quantity} is "):
            case.check()


def test_the_opening_state_may_leave_out_output_but_not_a_level(case):
    del case.opening["chp", "output_mw"], case.reported_opening["chp", "output_mw"]
    case.check()
    del case.opening["cavern", "level_mwh"], case.reported_opening["cavern", "level_mwh"]
    with pytest.raises(CheckFailed, match="cavern: level_mwh is missing from the opening state"):
        case.check()


def test_the_dispatch_covers_the_whole_day(case):
    case.values = {key: series[:2] for key, series in case.values.items()}
    with pytest.raises(CheckFailed, match="inputs: have 3 steps, but the dispatch has 2"):
        case.check()


def test_carriers_without_networks_keep_their_nodes_apart():
    demands = [{"name": carrier, "carrier": carrier, "demand_mw": 1} for carrier in ("gas", "heat")]
    one = np.ones(1)
    values = {("gas", "demand_mw"): one, ("main", "gas_unserved_mw"): one}
    values |= {("heat", "demand_mw"): 2 * one, ("main", "heat_unserved_mw"): 3 * one / 2}
    case = Case({"demands": demands}, values, {("gas", "unserved"): 600, ("heat", "unserved"): 1200}, {}, {})
    with pytest.raises(CheckFailed, match=r"heat node main: balance.* is 1\.5, but should be 2"):
        case.check()
    values["main", "heat_unserved_mw"] = 2 * one
    assert case.check()["balance_mw"] == 0


@pytest.mark.parametrize(
    ("flow_law", "formulation", "looped", "allowed_mpa2"),
    [
        ("piecewise", "fast", True, 0.25),  # 0.01 x (80 / 8)^2 / 4
        ("auto", "fast", False, 0.0049),
        ("exact", "milp", False, 0.25),
        ("auto", "fast", True, 0.0049),  # 1e-4 x 7^2
        ("exact", "fast", False, 0.0049),
    ],
)
def test_the_weymouth_tolerance_follows_the_flow_law(case, flow_law, formulation, looped, allowed_mpa2):
    case.system["gas"]["flow_law"], case.formulation = flow_law, formulation
    if looped:  # two like pipes, each with half the flow, make the same drop as the one
        twin = {"resistance_mpa2_per_mw2": 0.04, "max_mw": 20}
        case.system["gas"]["pipes"] = [branch("feeder", "well", "mid", **twin), branch("twin", "mid", "well", **twin)]
        case.values["feeder", "flow_mw"] /= 2
        case.values["twin", "flow_mw"] = -case.values["feeder", "flow_mw"]
    squared = case.values["well", "pressure_mpa"] ** 2
    case.values["well", "pressure_mpa"] = np.sqrt(squared + 0.98 * allowed_mpa2)
    assert case.check()["pressure_mpa2"] == pytest.approx(0.98 * allowed_mpa2)
    case.values["well", "pressure_mpa"] = np.sqrt(squared + 1.02 * allowed_mpa2)
    with pytest.raises(CheckFailed, match="Weymouth"):
        case.check()


@pytest.mark.parametrize("key", [("trunk", "supply_outlet_c"), ("east", "exchanger_outlet_c"), ("fork", "return_c")])
def test_only_variable_flow_has_the_heat_tolerance(case, key):
    case.system["heat"]["flow"] = "fixed"
    case.values[key] += 0.0009
    with pytest.raises(CheckFailed):
        case.check()
    case.system["heat"]["flow"] = "variable"
    assert case.check()["temperature_k"] == pytest.approx(0.0009)
    case.values[key] += 0.0004
    with pytest.raises(CheckFailed):
        case.check()
