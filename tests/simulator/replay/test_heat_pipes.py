import math

import numpy as np
import pytest
import yaml
from pydantic import ValidationError
from pytest import approx

from morrow import backtest, load_config
from tests.simulator.replay.test_pipes import DAYS, gas_line, heat_line
from tests.simulator.replay.worlds import run, series, small_world

ONE_DAY = {"start": DAYS["start"], "end": DAYS["start"]}


@pytest.mark.parametrize("seed", range(6))
def test_with_nothing_uncertain_a_delayed_pipe_costs_what_was_planned(seed):
    rng = np.random.default_rng(seed)
    network = {"flow": ("fixed", "auto", "variable")[seed % 3], "supply_min_c": 65, "supply_max_c": 95}
    sizes = {"diameter_m": rng.uniform(0.2, 0.6), "length_m": rng.uniform(500, 10_000)}
    system = heat_line(rng.uniform(2, 10, 24).tolist(), network, loss_w_per_m_k=rng.uniform(0.1, 1), **sizes)
    system["boilers"][0] |= {"max_mw": 20, "cost_per_mwh": rng.uniform(10, 90, 24).tolist()}
    for day in run(small_world(system, {}, **DAYS)):
        assert day.ledger["cost"] == approx(day.ledger["promised_cost"], rel=1e-4)
        assert day.ledger["unserved_heat_mwh"] == approx(0, abs=1e-3)


def test_water_that_arrives_too_cold_is_unserved_heat():
    """The pipe opens 10 K below the limit, and holds 7.66 hours of water at 100,000 kg an hour."""
    network = {"flow": "fixed", "supply_min_c": 70, "return_min_c": 20}
    system = heat_line([2] * 24, network, diameter_m=0.5, opening_supply_c=60, opening_return_c=45)
    system["heat"]["nodes"][1] = {"name": "b", "flow_kg_s": 100_000 / 3600}
    (day,) = run(small_world(system, {}, **ONE_DAY))
    # In the eighth hour, hotter water behind it makes up for the rest.
    assert day.ledger["unserved_heat_mwh"] == approx(700_000 * 4182 * 10 / 3.6e9)
    assert day.ledger["cost_unserved"] == approx(1200 * day.ledger["unserved_heat_mwh"])


@pytest.mark.parametrize("flow", ["fixed", "variable"])
def test_pumping_is_paid_for(flow):
    system = heat_line([8] * 24, {"flow": flow, "pumping_price_per_mwh": 100}, diameter_m=0.2)
    (day,) = run(small_world(system, {}, **ONE_DAY))
    flow_kg_s = day.dispatch.values["main", "flow_kg_s"]
    speed_m_per_s = flow_kg_s / 975 / (math.pi * 0.01)
    fall_pa = 0.02 * 8000 / 0.2 * 975 * speed_m_per_s**2 / 2
    assert day.ledger["cost_operation"] == approx(100 * (fall_pa * flow_kg_s / 975 / 0.7 / 1e6).sum(), rel=1e-6)
    preset_kg_s = 8e6 / 4182 / 40
    assert flow_kg_s.mean() == approx(preset_kg_s) if flow == "fixed" else flow_kg_s.mean() < 0.8 * preset_kg_s


def test_a_search_keeps_to_the_maximum_velocity():
    """10 MW at a drop of 20 K would take 3.9 m/s."""
    network = {"supply_min_c": 65, "supply_max_c": 70, "return_min_c": 50}
    days = run(small_world(heat_line([10] * 24, network, diameter_m=0.2, length_m=100), {}, **ONE_DAY))
    assert series(days, "main", "flow_kg_s").max() == approx(3 * 975 * math.pi * 0.01)


def test_a_plant_keeps_its_own_supply_temperatures():
    system = heat_line([8] * 24, {"flow": "fixed"}, loss_w_per_m_k=0.5)
    system["heat"]["nodes"][0] = {"name": "a", "supply_min_c": 88}
    assert series(run(small_world(system, {}, **ONE_DAY)), "a", "supply_c") == approx(88)

    # Between 65 and 30 degrees, the fixed flow carries 35 K of the 40 that it is sized for.
    system = heat_line([8] * 24, {"flow": "fixed"})
    system["heat"]["nodes"][0] = {"name": "a", "supply_max_c": 65}
    assert run(small_world(system, {}, **ONE_DAY))[0].ledger["unserved_heat_mwh"] == approx(24)

    system["heat"]["nodes"][0]["supply_max_c"] = 50
    with pytest.raises(ValidationError, match="outside the network's"):
        small_world(system, {}, **ONE_DAY)


def test_a_run_keeps_the_opening_and_the_stock_value_that_it_began_with(tmp_path):
    study = {"start": "2019-06-01", "policies": {"deterministic": {}}, "system": gas_line(linepack_mwh_per_mpa=100)}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    first = backtest(load_config(tmp_path / "study.yaml", end="2019-06-01"), tmp_path / "run")
    assert first.config.system.gas.stock_value_per_mwh == approx(20)
    assert first.config.system.gas.pipes[0].opening_linepack_mwh == approx(100 * math.sqrt((16 + 25) / 2), abs=0.01)
    longer = load_config(tmp_path / "study.yaml", end="2019-06-02")
    resumed = backtest(longer, tmp_path / "run", resume=True)
    assert resumed.daily().equals(backtest(longer, tmp_path / "whole").daily())
