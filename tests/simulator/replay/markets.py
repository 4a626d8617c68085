"""A town of 10 MW that heats with power, or with a boiler at 50 a MWh. Prices are forecast at 60."""

import numpy as np
import pandas as pd
import yaml

from simulator.config.loading import load_config
from simulator.world.records import load_records
from simulator.world.world import World

FIRST, LAST = "2025-03-10", "2025-03-12"


def prices(minutes=60, seed=0):
    times = pd.date_range("2025-01-01", "2025-03-20", freq=f"{minutes}min", tz="UTC", inclusive="left", name="time_utc")
    rng = np.random.default_rng(seed)
    paid = (60 + rng.normal(0, 40, len(times))).round(2)
    columns = {"forecast": 60.0, "paid": paid, "short": paid + 25, "long": paid - 15, "expected": 4.0}
    return pd.DataFrame({**columns, "used": rng.uniform(3, 5, len(times)).round(2)}, index=times)


def write_market(folder, data, *settings):
    data.to_csv(folder / "market.csv")
    market = {"name": "market", "import_mw": 30, "price_per_mwh": {"record": "price"}, "imbalance_cost_per_mwh": 500}
    study = {
        "timezone": "UTC",
        "start": FIRST,
        "end": LAST,
        "scenarios": {"draws": 40},
        "policies": {"deterministic": {}, "stochastic": {}, "perfect": {}},
        "records": {"price": {"paths": ["market.csv"], "forecast_column": "forecast", "actual_column": "paid"}},
        "system": {
            "demands": [{"name": "town", "carrier": "heat", "demand_mw": 10}],
            "electric_boilers": [{"name": "electrode", "max_mw": 10, "efficiency": 1}],
            "boilers": [{"name": "straw", "max_mw": 10, "cost_per_mwh": 50}],
            "grid_connections": [market],
        },
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False))
    return load_config(folder / "study.yaml", settings)


def market_world(folder, data, *settings):
    config = write_market(folder, data, *settings)
    return World(config, load_records(config))
