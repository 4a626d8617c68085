"""The energy in the pipes, through the commands."""

import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from scheduler.checker import Checker
from scheduler.schema.errors import CheckFailed
from scheduler.schema.results import Table
from simulator.store import RunStore
from tests.simulator.replay.test_pipes import DAYS, gas_line, heat_line
from tests.simulator.replay.worlds import FARM, power_demand, run, small_world
from tests.simulator.report.runs import page_data

FIRST_DAYS = ("--start", "2019-06-01", "--end", "2019-06-02")
SCHEDULE = ("schedule", "c.yaml", "--date", "2019-06-03")
WATER_MWH_PER_K = 765_763.2 * 4182 / 3.6e9  # 4 km of 0.5 m


def both(windy=False, loss=0):
    gas = gas_line(resistance=0.01, linepack_mwh_per_mpa=100)
    heat = heat_line(name="hot", diameter_m=0.5, loss_w_per_m_k=loss, network={"flow": "fixed"})
    heat["demands"][0]["name"] = "homes"
    system = gas | heat | {"demands": gas["demands"] + heat["demands"]}
    if windy:
        system["gas_sources"][0]["max_mw"] = 25
        system["demands"].append(power_demand(6) | {"name": "lights"})
        unit = {"name": "engine", "gas_node": "b", "max_mw": 8, "efficiency": 0.5}
        system |= {"wind_farms": [FARM], "generators": [unit | {"regulation": {"up_reserve_cost_per_mw_h": 2}}]}
    return system


def write(system, **policies):
    config = {"system": system, "policies": policies or {"deterministic": {}}, "scenarios": {"draws": 20}}
    Path("c.yaml").write_text(json.dumps(config))


def stored(folder, policy="deterministic"):
    with RunStore.open(Path(folder, "run.sqlite")) as store:
        return [store.day(policy, row.date) for row in store.rows(policy)]


def planned(morrow, *flags):
    result = morrow(*SCHEDULE, *flags, "--out", "plan.csv", "--overwrite")
    assert result.exit_code == 0, result.output
    return pd.read_csv("plan.csv").groupby(["kind", "name", "quantity"]).value.apply(list)


def test_a_stochastic_run_resumes_as_if_unbroken_and_draws_its_pipes(morrow):
    write(both(windy=True), stochastic={"scenarios": 3})
    assert morrow("run", "c.yaml", *FIRST_DAYS[:3], "2019-06-03", "--out", "whole").exit_code == 0
    assert morrow("run", "c.yaml", *FIRST_DAYS, "--out", "parts").exit_code == 0
    result = morrow("run", "c.yaml", *FIRST_DAYS[:3], "2019-06-03", "--out", "parts", "--resume")
    assert result.exit_code == 0, result.output
    whole, parts = stored("whole", "stochastic"), stored("parts", "stochastic")
    assert len(whole) == 3
    assert ("hot", "parcel 1 kg") in whole[-1].dispatch.opening
    for ours, theirs in zip(whole, parts, strict=True):
        assert (ours.dispatch.closing, ours.dispatch.costs) == (theirs.dispatch.closing, theirs.dispatch.costs)
        assert ours.ledger["unserved_gas_mwh"] + ours.ledger["unserved_heat_mwh"] == approx(0, abs=1e-6)
    drawn = page_data(Path("parts"))["explorer"]["series"]
    assert {each["label"] for each in drawn if each["chart"] == "storage"} == {"gas pipes", "heat pipes"}


def test_a_schedule_opens_with_the_gas_and_water_of_a_run(morrow):
    write(both(loss=1))
    morrow("run", "c.yaml", *FIRST_DAYS, "--out", "past")
    closing, plan = stored("past")[-1].dispatch.closing, planned(morrow, "--opening", "past")
    assert plan["opening"].map(sum).to_dict() == approx(dict(closing))
    refilled = planned(morrow, "--opening", "past", "--state", "hot.supply_c=100")
    assert refilled["expected", "hot", "supply_outlet_c"][0] == approx(100, abs=0.3)  # it cools by 0.4 K an hour
    returned_c = stored("past")[-1].dispatch.values["b", "return_c"][-4:].mean()
    assert refilled["opening", "hot", "return_c"] == approx([returned_c], abs=0.6)


def test_a_schedule_opens_with_the_line_pack_and_temperature_given(morrow):
    write(both())
    states = ("main.linepack_mwh=430", "hot.supply_c=100", "hot.return_c=45")
    plan = planned(morrow, *(word for state in states for word in ("--state", state)))
    gained_mwh = plan["expected", "main", "inflow_mw"][0] - plan["expected", "main", "outflow_mw"][0]
    assert plan["expected", "main", "linepack_mwh"][0] == approx(430 + gained_mwh)
    assert plan["expected", "hot", "supply_outlet_c"][:3] == approx([100] * 3)  # the water takes four hours
    assert plan["opening", "gas pipes", "level_mwh"] == approx([430])
    assert plan["opening", "heat pipes", "level_mwh"] == approx([WATER_MWH_PER_K * (90 + 35)])
    assert "from 400 to 500" in " ".join(morrow(*SCHEDULE, "--state", "main.linepack_mwh=600").output.split())


def test_fifty_pipes_open_in_one_line(morrow):
    system = gas_line([5] * 24, linepack_mwh_per_mpa=2, opening_linepack_mwh=9)
    system["gas"]["pipes"] = [system["gas"]["pipes"][0] | {"name": f"pipe-{number}"} for number in range(50)]
    write(system)
    printed = morrow(*SCHEDULE, "--state", "pipe-7.linepack_mwh=10").stdout
    assert "  gas pipes: 451 MWh\n" in printed  # 49 x 9 + 10
    assert "pipe-" not in printed


def test_the_flexibility_study_takes_each_kind_of_storage_away(morrow):
    write(both(windy=True), stochastic={"scenarios": 2})
    result = morrow("study", "flexibility", "c.yaml", "--out", "study")
    assert result.exit_code == 0, result.output
    costs = pd.read_csv("study/flexibility.csv").set_index(["day", "system"])
    for _, day in costs.groupby("day"):
        day = day.droplevel("day")
        assert day.cost_heat["without heat delay"] == approx(30 * 220 + 1200 * 4)  # 2 MW short for two hours
        assert day.cost_heat["whole"] < 30 * 224
        assert day.cost_gas["without line pack"] > day.cost_gas["whole"]


@pytest.mark.parametrize(
    ("key", "rule"),
    [
        (("hot", "supply_outlet_c"), "supply_outlet_c after losses"),
        (("hot", "return_outlet_c"), "return_outlet_c after losses"),
        (("main", "linepack_mwh"), "linepack_mwh"),
        (("main", "inflow_mw"), "linepack_mwh after its flows"),
        (("heat pipes", "level_mwh"), "level_mwh"),
    ],
)
def test_the_checker_catches_tampering(key, rule):
    world = small_world(both(), {}, start=DAYS["start"], end=DAYS["start"])
    (day,), config = run(world), world.config
    checker, dispatch = Checker(config.system, 60, config.solver), day.dispatch
    given = world.measured(day.date), day.schedule.commitments, dispatch.opening
    checker.check(*given, dispatch)
    values = Table.of({**dispatch.values, key: dispatch.values[key] + 0.1})
    with pytest.raises(CheckFailed, match=rule):
        checker.check(*given, replace(dispatch, values=values))
