"""Each rule catches its own corruption, and says where, what, and both numbers."""

import re

import pytest

from scheduler.schema.errors import CheckFailed


def assert_fails(case, step, owner, rule, found, expected):
    with pytest.raises(CheckFailed) as failure:
        case.check()
    message = str(failure.value)
    assert message.startswith(f"step {step} of 3, {owner}: " if step else f"{owner}: "), message
    assert rule in message
    numbers = re.search(r" is (\S+), but should be (?:at least |at most )?(\S+)$", message).groups()
    assert [float(number) for number in numbers] == pytest.approx([found, expected], abs=2e-3), message


# By hand, at step 1: water reaches the fork at 10 + 80 exp(-1/300) = 89.734 C and east at 89.535 C. It leaves east
# at 52.035 C and west at 39.098 C, and is back at the fork at 51.930 C and 38.867 C, which mix to 47.576 C.
WRONG_VALUES = [
    # (owner, quantity, step, value), then what the message says: owner, rule, found, expected
    (("farm", "output_mw", 1, -1), "farm", "output_mw", -1, 0),
    (("farm", "spill_mw", 1, -1), "farm", "spill_mw", -1, 0),
    (("farm", "spill_mw", 3, 3), "farm", "output_mw + spill_mw", 9, 8),
    (("farm", "available_mw", 2, 5), "farm", "copied from the inputs", 5, 1),
    (("import", "supply_mw", 1, 36), "import", "supply_mw", 36, 35),
    (("import", "supply_mw", 1, 0.5), "import", "supply_mw", 0.5, 1),
    (("import", "supply_mw", 2, 26), "gas node well", "balance", 26, 25.5),
    (("cavern", "charge_mw", 1, 3.5), "cavern", "charge_mw", 3.5, 3),
    (("cavern", "charge_mw", 3, -1), "cavern", "charge_mw", -1, 0),
    (("cavern", "discharge_mw", 2, 5), "cavern", "discharge_mw", 5, 4),
    (("cavern", "discharge_mw", 1, 0.5), "cavern", "at once", 0.5, 0),
    (("cavern", "level_mwh", 2, 11), "cavern", "level_mwh", 11, 10),
    (("cavern", "level_mwh", 2, 0.5), "cavern", "level_mwh", 0.5, 1),
    (("cavern", "level_mwh", 1, 6), "cavern", "after its flows", 6, 5.9),
    (("cavern", "level_mwh", 2, 5.1), "cavern", "after its flows", 5.1, 4.9),
    (("chp", "scheduled_mw", 2, 7), "chp", "copied from the commitments", 7, 6),
    (("chp", "output_mw", 2, 9.5), "chp", "output_mw", 9.5, 8.8),
    (("chp", "output_mw", 3, -1), "chp", "output_mw", -1, 0),
    (("chp", "output_mw", 1, 6.5), "chp", "after regulation", 6.5, 6),
    (("chp", "up_mw", 2, 2), "chp", "up_mw", 2, 1.5),
    (("chp", "down_mw", 3, 2), "chp", "down_mw", 2, 1),
    *[(("chp", name, 1, -1), "chp", name, -1, 0) for name in ("up_mw", "down_mw", "over_mw", "under_mw", "trip_mw")],
    (("chp", "trip_mw", 3, 0.25), "chp", "ramp down", 4, 3.25),
    (("chp", "heat_mw", 1, 8), "chp", "heat_mw for its output", 8, 7.5),
    (("chp", "fuel_mw", 1, 14), "chp", "fuel_mw for its output", 14, 15),
    (("p2g", "output_mw", 1, 0.1), "p2g", "output_mw", 0.1, 0.25),
    (("p2g", "power_mw", 1, 1), "p2g", "power_mw for its output", 1, 2),
    (("c", "electricity_unserved_mw", 2, 10), "electricity node c", "unserved", 10, 9),
    (("c", "electricity_unserved_mw", 1, -1), "electricity node c", "unserved", -1, 0),
    (("c", "electricity_unserved_mw", 2, 2), "electricity node c", "balance", 6, 5),
    (("plant", "heat_dumped_mw", 1, -1), "heat node plant", "dumped", -1, 0),
    (("shed", "heat_unserved_mw", 1, 0.3), "heat node shed", "unserved", 0.3, 0.2),
    (("shed", "heat_unserved_mw", 1, 0.1), "heat node shed", "balance", 0.1, 0.2),
    (("bc", "flow_mw", 1, 9), "bc", "flow_mw", 9, 8),
    (("ca", "flow_mw", 1, -7), "ca", "flow_mw", -7, -6),
    (("feeder", "flow_mw", 1, -41), "feeder", "flow_mw", -41, -40),
    (("feeder", "flow_mw", 1, -20.4), "feeder", "Weymouth", 4.1616, -4.1616),
    (("well", "pressure_mpa", 1, 5), "feeder", "Weymouth", 9, 4.1616),
    (("well", "pressure_mpa", 1, 6.5), "gas node well", "pressure", 42.25, 36),
    (("mid", "pressure_mpa", 1, -4), "gas node mid", "pressure", -16, 4),
    (("town", "pressure_mpa", 1, 8), "gas node town", "pressure", 64, 49),
    (("town", "pressure_mpa", 1, 6.5), "booster", "ratio", 42.25, 36),
    (("town", "pressure_mpa", 1, 4), "booster", "ratio", 16, 19.36),
    (("booster", "flow_mw", 1, -1), "booster", "flow_mw", -1, 0),
    (("booster", "flow_mw", 1, 31), "booster", "flow_mw", 31, 30),
    (("booster", "fuel_mw", 1, 0), "booster", "fuel_mw", 0, 0.4),
    (("trunk", "flow_kg_s", 1, 61), "trunk", "flow_kg_s", 61, 60),
    (("trunk", "flow_kg_s", 1, 0), "trunk", "flow_kg_s", 0, 0.01),
    (("trunk", "supply_outlet_c", 1, 90), "trunk", "supply_outlet_c after losses", 90, 89.734),
    (("trunk", "supply_outlet_c", 1, 59), "trunk", "supply_outlet_c", 59, 60),
    (("to_east", "return_outlet_c", 1, 50), "to_east", "return_outlet_c after losses", 50, 51.930),
    (("to_east", "return_outlet_c", 1, 81), "to_east", "return_outlet_c", 81, 80),
    (("plant", "supply_c", 1, 111), "heat node plant", "supply_c", 111, 110),
    (("east", "return_c", 1, 29), "heat node east", "return_c", 29, 30),
    (("east", "exchanger_flow_kg_s", 1, 0), "heat node east", "exchanger_flow_kg_s", 0, 0.01),
    (("east", "exchanger_flow_kg_s", 1, 10), "heat node east", "exchanger: heat", -1.5, -3),
    (("east", "exchanger_outlet_c", 1, 24), "heat node east", "exchanger_outlet_c", 24, 25),
    (("plant", "exchanger_outlet_c", 1, 111), "heat node plant", "exchanger_outlet_c", 111, 110),
]


@pytest.mark.parametrize(("change", "owner", "rule", "found", "expected"), WRONG_VALUES)
def test_a_wrong_value_is_named(case, change, owner, rule, found, expected):
    name, quantity, step, value = change
    case.values[name, quantity][step - 1] = value
    assert_fails(case, step, owner, rule, found, expected)


def test_ramp_up_is_measured_from_the_opening_state(case):
    case.opening["chp", "output_mw"] = case.reported_opening["chp", "output_mw"] = 3.0
    assert_fails(case, 1, "chp", "ramp up", 3, 2)


def test_only_a_breach_excuses_output_below_the_minimum(case):
    case.system["chp"][0]["min_mw"] = 5.5
    assert_fails(case, 3, "chp", "output_mw", 4, 4.5)


def test_heat_limits_narrow_the_range_of_output(case):
    case.system["chp"][0]["heat_min_mw"] = 7  # 5.6 MW of power, of which a breach excuses 1
    assert_fails(case, 3, "chp", "output_mw", 4, 4.6)


def test_flow_round_a_loop_keeps_every_balance_and_still_fails(case):
    for line in ("ab", "bc", "ca"):
        case.values[line, "flow_mw"][1] += 1
    assert_fails(case, 2, "ab", "voltage law", 5, 4)


def test_water_is_conserved(case):
    case.values["east", "exchanger_flow_kg_s"][0] = 25
    case.values["east", "exchanger_outlet_c"][0] += 7.5  # the same 3 MW, at a drop of 30 K
    assert_fails(case, 1, "heat node east", "mass balance", 20, 25)


@pytest.mark.parametrize(("side", "mixed_c"), [("return", 47.576), ("supply", 89.734)])
def test_streams_mix_by_their_flows(case, side, mixed_c):
    """Moves a temperature, and the outlets of the pipes that it feeds, so that only the mixing is wrong."""
    case.system["heat"]["nodes"] = ["fork", "plant", "east", "west", "shed"]
    for pipe in ["trunk"] if side == "return" else ["to_east", "to_west"]:
        outlet = case.values[pipe, f"{side}_outlet_c"]
        outlet[0] = 10 + (outlet[0] - 10) * (70 - 10) / (case.values["fork", f"{side}_c"][0] - 10)
    case.values["fork", f"{side}_c"][0] = 70
    assert_fails(case, 1, "heat node fork", f"{side}_c after mixing", 70, mixed_c)


def test_a_junction_has_no_heat_to_dump(case):
    case.values["fork", "heat_dumped_mw"] = case.values["chp", "trip_mw"]
    assert_fails(case, 3, "heat node fork", "balance", 0, 1)


def test_unserved_heat_exceeds_demand_only_at_a_source_with_pipes(case):
    extra = case.values["chp", "trip_mw"] * 3
    case.values["plant", "heat_unserved_mw"] = extra
    case.values["plant", "heat_dumped_mw"] += extra
    case.costs["heat", "unserved"] += 1800
    case.costs["heat", "dumped"] += 15
    case.check()
    case.values["east", "heat_unserved_mw"] = case.values["east", "heat_dumped_mw"] = extra
    assert_fails(case, 3, "heat node east", "unserved", 3, 2)


def test_every_cost_is_derived_again(case):
    for key, right in list(case.costs.items()):
        case.costs[key] = right + 0.01
        assert_fails(case, None, " ".join(key), "realised cost", right + 0.01, right)
        del case.costs[key]
        assert_fails(case, None, " ".join(key), "realised cost", 0, right)
        case.costs[key] = right


def test_an_unknown_cost_must_be_zero(case):
    case.costs["gas", "tips"] = 0.0
    case.check()
    case.costs["gas", "tips"] = 2.0
    assert_fails(case, None, "gas tips", "realised cost", 2, 0)


def test_the_reported_opening_is_the_given_one(case):
    case.reported_opening["cavern", "level_mwh"] = 6.0
    assert_fails(case, None, "cavern", "opening level_mwh", 6, 5)


def test_the_closing_state_is_the_last_step(case):
    case.closing["chp", "output_mw"] = 8.0
    assert_fails(case, None, "chp", "closing output_mw", 8, 4)
