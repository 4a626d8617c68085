"""A town in which every outcome is forced, and its figures worked out by hand.

10 MW of wind is forecast. Each day brings 10, 6 and 13 MW for eight hours each; on every fifth day, 5 in place of 6.
The town takes 20 MW, so the plant is scheduled at 10, or at what is missing under `perfect`.

| Eight hours of | bare                   | held, with 3 MW up and 2 down |
| 4 (5) MW short | 4 (5) shed             | 3 up, 1 (2) shed              |
| 3 MW over      | 1.5 stored, 1.5 spilt  | 2 down, 1 stored              |

The rule of `held` asks for 3.5 MW down, of which the battery holds 1.5.
Until noon the boiler gives 4 of 5 MW of heat, from 5 MW of gas. After noon 1 MW of waste heat is dumped, and the well
gives 6 of 7 MW of gas.
"""

import pandas as pd
import yaml

DAYS = 30
POLICIES = {"bare": {"kind": "deterministic"}}
POLICIES |= {"held": {"kind": "deterministic", "reserve": {"up_mw": 3, "down_mw": 3.5}}, "perfect": {}}
FARM = {"name": "farm", "capacity_mw": 20}
SYSTEM = yaml.safe_load("""
electricity: {unserved_cost_per_mwh: 1000}
heat: {unserved_cost_per_mwh: 100, dumped_cost_per_mwh: 7}
gas: {unserved_cost_per_mwh: 50}
wind_farms: [{name: farm, capacity_mw: 20, spill_cost_per_mwh: 10}]
generators:
  - name: plant
    max_mw: 30
    cost_per_mwh: 20
    regulation: {up_cost_per_mwh: 30, down_cost_per_mwh: -15, up_reserve_cost_per_mw_h: 2,
                 down_reserve_cost_per_mw_h: 1}
stores:
  - {name: battery, carrier: electricity, max_mwh: 1000, opening_mwh: 100, charge_mw: 1.5, discharge_mw: 0,
     charge_cost_per_mwh: 1, stock_value_per_mwh: 4}
gas_boilers: [{name: boiler, max_mw: 4, efficiency: 0.8}]
gas_sources: [{name: well, max_mw: 6, price_per_mwh: 10}]
""")
SYSTEM["demands"] = [
    {"name": "town", "carrier": "electricity", "demand_mw": 20},
    {"name": "flats", "carrier": "heat", "demand_mw": [5] * 12 + [-1] * 12},
    {"name": "works", "carrier": "gas", "demand_mw": [0] * 12 + [7] * 12},
]


def write_study(folder, system=SYSTEM, **keys):
    times = pd.date_range("2019-05-31 22:00", periods=24 * DAYS, freq="h", tz="UTC", name="time")
    actual = [mw for day in range(DAYS) for mw in (10, 5 if day % 5 == 4 else 6, 13) for _ in range(8)]
    pd.DataFrame({"forecast_mw": 10, "actual_mw": actual}, times).to_csv(folder / "wind.csv")
    study = {"name": "town", "start": "2019-06-01", "end": "2019-06-30", "policies": POLICIES, "system": system}
    study["wind"] = {"paths": ["wind.csv"], "capacity_mw": 20}
    (folder / "town.yaml").write_text(yaml.safe_dump(study | keys, sort_keys=False))
    return str(folder / "town.yaml")


def day_by_hand(policy, calm):
    """The columns of daily.csv that are not 0. `calm` is 1 on every fifth day, and so 0.2 on average."""
    lost = 8 * calm
    row = {"wind_mwh": 232 - lost, "unserved_heat_mwh": 12, "unserved_gas_mwh": 12, "dumped_heat_mwh": 12}
    row |= {"cost_supply": 1320, "cost_dumped": 84, "cost_heat": 1200 + 84, "cost_gas": 1320 + 600}
    if policy == "bare":
        row |= {"shed_mwh": 32 + lost, "curtailed_mwh": 12, "cost_spill": 120, "cost_storage": 12}
        row |= {"cost_operation": 4800, "cost_electricity": 36_932 + 1000 * lost, "promised_cost": 8004}
    elif policy == "held":
        row |= {"reserve_up_bought_mwh": 72, "reserve_up_used_mwh": 24, "cost_reserve": 144 + 48}
        row |= {"reserve_down_bought_mwh": 48, "reserve_down_used_mwh": 16, "cost_regulation": 720 - 240}
        row |= {"shed_mwh": 8 + lost, "cost_storage": 8}
        row |= {"cost_operation": 4800, "cost_electricity": 13_480 + 1000 * lost, "promised_cost": 8196}
    else:
        row |= dict.fromkeys(("cost_operation", "cost_electricity"), 4960 + 20 * lost)
        row |= {"promised_cost": 8164 + 20 * lost}
    return row | {"cost_unserved": 1800 + 1000 * row.get("shed_mwh", 0), "cost": row["cost_electricity"] + 3204}


def figures(row):
    """The energies and costs of a row that are not 0."""
    kept = {key: float(value) for key, value in row.items() if key.endswith("_mwh") or "cost" in key}
    return {key: value for key, value in kept.items() if abs(value) > 1e-6}
