"""All that a unit burns is paid for, and no price of it cuts a customer off."""

import pytest
from pytest import approx

from tests.simulator.replay.worlds import run, series, total_cost, written_world

DAY = "start: 2025-04-01\nend: 2025-04-01\nsystem:\n  demands: [{name: town, carrier: heat, demand_mw: 4}]\n"
SPIKE = [100] * 20 + [20_000] * 4
SPIKES = {
    "fuel": f"""
  boilers: [{{name: unit, max_mw: 10, efficiency: 0.8, fuel: {{name: oil, price_per_mwh: {SPIKE}}}}}]
""",
    "CO2 of its own fuel": f"""
  co2_price_per_t: {[4 * price for price in SPIKE]}
  boilers: [{{name: unit, max_mw: 10, efficiency: 0.8, fuel: {{name: oil, price_per_mwh: 0, co2_t_per_mwh: 0.25}}}}]
""",
    "CO2 of gas": f"""
  co2_price_per_t: {[4 * price for price in SPIKE]}
  gas_sources: [{{name: well, max_mw: 20, price_per_mwh: 0, co2_t_per_mwh: 0.25}}]
  gas_boilers: [{{name: unit, max_mw: 10, efficiency: 0.8}}]
""",
}
both_policies = pytest.mark.parametrize("policy", ["deterministic", "stochastic"])


@both_policies
@pytest.mark.parametrize("spike", SPIKES)
def test_a_spike_cuts_nobody_off(tmp_path, spike, policy):
    days = run(written_world(tmp_path, DAY + SPIKES[spike]), policy)
    assert series(days, "unit", "output_mw") == approx([4] * 24)
    assert total_cost(days) == approx(5 * (20 * 100 + 4 * 20_000))


@both_policies
@pytest.mark.parametrize("fuel", ["cost_per_mwh: 100, fuel: straw", "fuel: {name: straw, price_per_mwh: 40}"])
def test_extracted_heat_pays_for_its_fuel_whether_or_not_that_has_a_price(tmp_path, fuel, policy):
    plant = f"""
  chp: [{{name: unit, max_mw: 10, electric_efficiency: 0.4, heat_efficiency: 0.5, power_loss_per_heat: 0.2, {fuel}}}]
  grid_connections: [{{name: grid, import_mw: 0, export_mw: 10, price_per_mwh: 30}}]
"""
    days = run(written_world(tmp_path, DAY + plant), policy)
    # 4 MW of heat take 8 of straw, which is a load of 3.2 MW. The heat costs 0.8 of that, and the rest is sold.
    assert series(days, "unit", "fuel_mw") == approx([8] * 24)
    assert total_cost(days) == approx(24 * (3.2 * 100 - 2.4 * 30))
