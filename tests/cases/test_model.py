"""Small studies whose right costs were worked out by hand."""

from pathlib import Path

import pytest

from morrow import InputError, backtest, load_config

CASES = Path(__file__).parent
COSTS = {
    "two-heat-plants": 120 * 20,
    "must-run-surplus": 180 * 10 + 8 * 100,
    "price-spike": 240 * 50,
    "negative-price": 20 * 50 - 4 * 100,
    "midnight-min-down": 3 * 6860,
    "slow-start": 8000 + 4 * 4800,
    "cop-by-hour": (12 * 3 + 12 * 1.5) * 100,
    "outage": 120 * 10 + 120 * 50,
    "size-zero": 24 * 10,
    "huge-capacity": 12 * 10 + 1000,
}


def run(name, folder, *settings):
    return backtest(load_config(CASES / name / "study.yaml", settings), folder)


@pytest.mark.parametrize("step_minutes", [60, 15])
@pytest.mark.parametrize("name", COSTS)
def test_the_cost_is_planned_and_realised(name, step_minutes, tmp_path):
    totals = (
        run(name, tmp_path, f"step_minutes={step_minutes}").daily().groupby("policy")[["cost", "promised_cost"]].sum()
    )
    assert totals.to_numpy() == pytest.approx(COSTS[name], abs=0.01)


def test_a_summer_load_is_served(tmp_path):
    (day,) = run("summer-heat", tmp_path).daily().itertuples()
    # At the least, 3 km at 0.5 W/m/K lose 0.075 MW out at 60 degrees, and 0.03 MW back at 30.
    assert day.unserved_heat_mwh == pytest.approx(0, abs=1e-4)
    assert 24 * 20 * 0.205 < day.cost < 24 * 20 * 0.26


def test_a_flow_that_the_user_gives_is_kept(tmp_path):
    dispatch = run("two-heat-plants", tmp_path, "system.heat.nodes.east.flow_kg_s=7").dispatch("deterministic")
    assert dispatch["east", "exchanger_flow_kg_s"].to_numpy() == pytest.approx(7)


@pytest.mark.parametrize(
    ("name", "pipe", "source", "words"),
    [
        ("summer-heat", "main", "plant", 'no heat can reach "town"'),
        ("two-heat-plants", "w", "west", '"west" can reach no'),
    ],
)
def test_a_backward_pipe_is_refused(name, pipe, source, words, tmp_path):
    key = f"system.heat.pipes.{pipe}"
    with pytest.raises(InputError, match=rf"pipes\[0\].from_node: .*{words}.*swap"):
        run(name, tmp_path, f"{key}.from_node=town", f"{key}.to_node={source}")


@pytest.mark.parametrize(
    ("name", "settings", "expected"),
    [
        ("must-run-surplus", [], ("dumped", "main", "g: minimum output")),
        (
            "huge-capacity",
            ["system.generators=[{name: g, max_mw: 0.2}]"],
            ("unserved", "main", "g: output_mw is at its limit of 0.2"),
        ),
        (
            "summer-heat",
            ["system.demands.warm.demand_mw=9", "system.heat.pipes.main.max_flow_kg_s=10"],
            ("unserved", "town", "main: flow_kg_s is at its limit of 10"),
        ),
    ],
)
def test_an_emergency_names_its_place_and_its_limit(name, settings, expected, tmp_path):
    (found,) = run(name, tmp_path, *settings).summary["policies"]["deterministic"]["emergencies"]
    assert (found["kind"], found["node"]) == expected[:2] and expected[2] in found["limits"]


@pytest.mark.parametrize("horizon", [24, "null"])
def test_a_tank_that_is_worth_less_than_its_heat_costs_what_was_planned(horizon, tmp_path):
    daily = run("planned-cost", tmp_path, f"planner.horizon_hours={horizon}", "end=2019-04-03").daily()
    assert list(daily["cost"]) == pytest.approx(list(daily["promised_cost"]))
    assert horizon != 24 or list(daily["cost"]) == pytest.approx([18_600, 37_200, 37_200])


@pytest.mark.parametrize(("name", "cost"), [*COSTS.items(), ("planned-cost", 60 * 310 + 60 * 250)])
def test_the_bound_is_the_optimum_unless_it_says_what_it_relaxes(name, cost, tmp_path):
    bound = backtest(load_config(CASES / name / "study.yaml"), tmp_path, bound=True).summary["bound"]
    if name in ("price-spike", "negative-price"):
        assert bound["adjusted_cost"] < cost and "slacks are used wherever they pay" in bound["notes"]
    elif name == "midnight-min-down":  # with hindsight, the engine need not idle through the last night
        assert bound["adjusted_cost"] == pytest.approx(cost - 2 * 2 * 40, rel=2e-4)
    elif name == "huge-capacity":
        assert bound["adjusted_cost"] <= cost
    else:
        assert bound["adjusted_cost"] == pytest.approx(cost, rel=2e-4)
