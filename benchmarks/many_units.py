"""A synthetic study of 600 committed units on one node, with synthetic wind."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import yaml

SEED = 0
PEAK_SHARE = 0.8  # of the units' capacity
WIND_SHARE = 0.25  # likewise


class Kind(NamedTuple):
    """Each pair is the range that a unit's value is drawn from."""

    count: int
    max_mw: tuple[float, float]
    min_share: tuple[float, float]
    cost_per_mwh: tuple[float, float]
    start_cost_per_mw: tuple[float, float]
    minimum_hours: tuple[int, int]
    opening_on: bool


KINDS = {
    "base": Kind(120, (200, 600), (0.4, 0.6), (15, 30), (80, 150), (8, 12), True),
    "mid": Kind(240, (80, 300), (0.3, 0.5), (30, 55), (40, 80), (3, 8), False),
    "peak": Kind(240, (20, 100), (0.2, 0.4), (60, 130), (10, 30), (1, 2), False),
}


def write_study(folder: Path) -> Path:
    random = np.random.default_rng(SEED)
    units = [_unit(f"{name}-{number}", kind, random) for name, kind in KINDS.items() for number in range(kind.count)]
    capacity_mw = sum(unit["max_mw"] for unit in units)
    angle = 2 * np.pi * np.arange(24) / 24
    shape = 1 - 0.2 * np.cos(angle - 0.5) - 0.1 * np.cos(2 * angle - 1.5)  # a low night, and two peaks
    demand_mw = (PEAK_SHARE * capacity_mw * shape / shape.max()).round().tolist()
    study = {
        "name": "synthetic-units",
        "solver": {"gap": 0.01},
        "policies": {"deterministic": {"reserve": {"up_quantile": 0.01}}},
        "system": {
            "electricity": {"unserved_cost_per_mwh": 10_000},
            "demands": [{"name": "load", "carrier": "electricity", "demand_mw": demand_mw}],
            "wind_farms": [{"name": "wind", "capacity_mw": round(WIND_SHARE * capacity_mw)}],
            "generators": units,
        },
    }
    path = folder / "synthetic-units.yaml"
    path.write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
    return path


def _unit(name: str, kind: Kind, random: np.random.Generator) -> dict[str, Any]:
    max_mw = round(random.uniform(*kind.max_mw))
    return {
        "name": name,
        "max_mw": max_mw,
        "min_mw": round(max_mw * random.uniform(*kind.min_share)),
        "cost_per_mwh": round(random.uniform(*kind.cost_per_mwh), 2),
        "commitment": {
            "start_cost": round(max_mw * random.uniform(*kind.start_cost_per_mw)),
            "min_up_hours": int(random.integers(*kind.minimum_hours, endpoint=True)),
            "min_down_hours": int(random.integers(*kind.minimum_hours, endpoint=True)),
            "opening_on": kind.opening_on,
        },
    }
