"""Backtests a three-carrier system built from published cases: `python -m benchmarks.public_case --days 2`.

Power and gas are the IEEE 24-bus grid with GasLib-40 (Raheli, Werner and Kazempour), and heat is the Barry Island
network (Li, Wei, Mei, Hu and Wu). Both are read from MORROW_TEST_DATA/systems; see docs/systems.md for the method.
"""

import argparse
import datetime as dt
import json
import math
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.common import data_folder, peak_memory_mb, timed
from simulator.config.loading import load_config
from simulator.runs.backtest import backtest

GAS_MJ_PER_KG = 50.0  # so 1 kg/s is 50 MW
SOUND_M_PER_S = 350.0
DISTRICTS = 100  # copies of the 2 MW heat network side by side: flows and losses scale, and temperatures stay
CITY_BUS = 15
CITY_GAS_NODE = 4
REGULATION = {"up_reserve_cost_per_mw_h": 4, "down_reserve_cost_per_mw_h": 2}
POLICIES = {
    "deterministic": {"reserve": {"up_quantile": 0.005, "down_quantile": 0.97}},
    "stochastic": {"scenarios": 10},
    "perfect": {},
}

Section = dict[str, Any]


def build_config(systems: Path) -> Section:
    power, gas = (systems / "ieee24_gaslib40" / part for part in ("power", "gas"))
    gas_shape = _hourly(gas / "gas_profile.csv")
    parts = [_power(power), _gas(gas, gas_shape), _heat(systems / "barry32_heat", gas_shape)]
    system = {key: value for part in parts for key, value in part.items()}
    system["demands"] = [demand for part in parts for demand in part["demands"]]
    return {"name": "public-case", "policies": POLICIES, "solver": {"gap": 0.005}, "system": system}


def _power(folder: Path) -> Section:
    shape = _hourly(folder / "electricity_profile.csv")
    lines = [
        _branch(f"line-{row.Line_num}", row.Start, row.Stop, reactance_pu=row.X_pu, max_mw=row.Capacity_MW)
        for row in _rows(folder / "lines.csv")
    ]
    return {
        "electricity": {"nodes": [row.Bus_No for row in _rows(folder / "buses_EL.csv")], "lines": lines},
        "demands": [
            _demand("electricity", row.EL_Node, row.Load_MW, shape) for row in _rows(folder / "electricity_load.csv")
        ],
        "wind_farms": [
            {"name": f"wind-{row.Wind_num}", "node": row.EL_node, "capacity_mw": row.Pmax_MW}
            for row in _rows(folder / "windgenerators.csv")
        ],
        "generators": [_generator(row) for row in _rows(folder / "dispatchablegenerators.csv")],
    }


def _generator(row: Any) -> Section:
    if row.Type == "NGFPP":
        fuel = {"gas_node": int(row.NG_node), "efficiency": 1 / (row.Conversion_kg_sMW * GAS_MJ_PER_KG)}
    else:
        fuel = {"cost_per_mwh": row.C1_per_MWh + row.C2_per_MWh2 * row.Pmax_MW}
    return fuel | {
        "name": f"generator-{row.Gen_num}",
        "electricity_node": row.EL_node,
        "min_mw": row.Pmin_MW,
        "max_mw": row.Pmax_MW,
        "ramp_up_mw_per_h": row.P_up_MW_h,
        "ramp_down_mw_per_h": row.P_down_MW_h,
        "regulation": REGULATION,
    }


def _gas(folder: Path, shape: list[float]) -> Section:
    sources = [
        {
            "name": f"supply-{row.Supply_No}",
            "node": row.Node,
            "min_mw": row.Smin_kg_s * GAS_MJ_PER_KG,
            "max_mw": row.Smax_kg_s * GAS_MJ_PER_KG,
            "price_per_mwh": (row.C1_per_kgh + row.C2_per_kgh2 * row.Smax_kg_s) / GAS_MJ_PER_KG,
            "imbalance_cost_per_mwh": 1,
        }
        for row in _rows(folder / "gas_supply.csv")
    ]
    max_mw = sum(source["max_mw"] for source in sources)  # so only pressures limit a flow
    junctions = _rows(folder / "gas_nodes.csv")
    limits = {"min_pressure_mpa": junctions[0].Pmin_MPa, "max_pressure_mpa": junctions[0].Pmax_MPa}  # alike at all
    nodes = [
        {"name": row.Node_No} | (dict.fromkeys(limits, row.Pslack_MPa) if row.Node_Type else {}) for row in junctions
    ]
    pipes = [
        _branch(f"gas-{row.Pipe_No}", row.From_Node, row.To_Node, max_mw=max_mw)
        | {
            "resistance_mpa2_per_mw2": _resistance_mpa2_per_mw2(row),
            "length_m": row.Length_m,
            "diameter_m": row.Diameter_m,
        }
        for row in _rows(folder / "gas_pipes.csv")
    ]
    compressors = [
        _branch(f"compressor-{row.Compressor_No}", row.From_Node, row.To_Node, max_mw=max_mw)
        | {"min_ratio": row.CR_Min, "max_ratio": row.CR_Max, "fuel_share": row.fuel_gas_consumption}
        for row in _rows(folder / "gas_compressors.csv")
    ]
    loads = _rows(folder / "gas_load.csv")
    return {
        "gas": {"nodes": nodes, "pipes": pipes, "compressors": compressors, **limits},
        "demands": [_demand("gas", row.Node, row.Load_kg_s * GAS_MJ_PER_KG, shape) for row in loads],
        "gas_sources": sources,
    }


def _resistance_mpa2_per_mw2(pipe: Any) -> float:
    area_m2 = math.pi * pipe.Diameter_m**2 / 4
    pa2_per_kg2_s2 = pipe.friction * pipe.Length_m * SOUND_M_PER_S**2 / (pipe.Diameter_m * area_m2**2)
    return pa2_per_kg2_s2 / 1e12 / GAS_MJ_PER_KG**2


def _heat(folder: Path, shape: list[float]) -> Section:
    nodes = _rows(folder / "nodes.csv")
    pipes = [
        _branch(f"heat-{row.pipe}", row.from_node, row.to_node, length_m=row.length_m)
        | {"loss_w_per_m_k": DISTRICTS * row.heat_loss_w_per_m_k, "max_flow_kg_s": 2 * DISTRICTS * row.mass_flow_kg_s}
        | {"diameter_m": DISTRICTS**0.5 * row.diameter_mm / 1000}
        for row in _rows(folder / "pipes.csv")
    ]
    limits = {key: getattr(nodes[0], key) for key in ("supply_min_c", "supply_max_c", "return_min_c", "return_max_c")}
    sites = [
        {"name": row.node} | ({"flow_kg_s": DISTRICTS * row.mass_flow_kg_s} if row.mass_flow_kg_s else {})
        for row in nodes
    ]
    first, second, third = (row.node for row in nodes if row.mass_flow_kg_s and not row.load_mw)
    chp = {"max_mw": 80, "electric_efficiency": 0.4, "heat_efficiency": 0.45, "regulation": REGULATION}
    return {
        "heat": {"nodes": sites, "pipes": pipes, **limits},
        "demands": [_demand("heat", row.node, DISTRICTS * row.load_mw, shape) for row in nodes if row.load_mw],
        "chp": [{"name": "chp", "heat_node": first, "electricity_node": CITY_BUS, "gas_node": CITY_GAS_NODE, **chp}],
        "gas_boilers": [
            {"name": f"boiler-{node}", "heat_node": node, "gas_node": CITY_GAS_NODE, "max_mw": 130, "efficiency": 0.9}
            for node in (first, second)
        ],
        "heat_pumps": [{"name": "heat-pump", "heat_node": third, "electricity_node": CITY_BUS, "max_mw": 40, "cop": 3}],
    }


def _rows(path: Path) -> list[Any]:
    return list(pd.read_csv(path).itertuples())


def _hourly(path: Path) -> list[float]:
    return pd.read_csv(path).iloc[:, 1].to_numpy().reshape(24, -1).mean(axis=1).tolist()


def _branch(name: str, start: int, end: int, **keys: float) -> Section:
    return {"name": name, "from_node": start, "to_node": end, **keys}


def _demand(carrier: str, node: int, scale_mw: float, shape: list[float]) -> Section:
    profile = {"daily": shape, "scale": scale_mw}
    return {"name": f"{carrier}-load-{node}", "carrier": carrier, "node": node, "demand_mw": profile}


def measure_policy(policy: str, start: dt.date, days: int, settings: list[str]) -> dict[str, float]:
    """Figures for one policy. The time and the peak memory include reading the wind and checking every day."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.yaml")
        wind = data_folder() / "wind" / "tennet-2019.csv"
        path.write_text(json.dumps(build_config(data_folder() / "systems")), encoding="utf-8")
        end = start + dt.timedelta(days - 1)
        config = load_config(path, settings, wind=[wind], start=start, end=end, policies=[policy])
        outcome, seconds = timed(lambda: backtest(config, Path(folder, "out")))
    result = outcome.summary["policies"][policy]
    return {
        "s/day": seconds / days,
        "cost/day": result["adjusted_cost"] / days,
        "shed MWh/day": result["per_day"]["shed_mwh"],
        "gas short": result["per_day"]["unserved_gas_mwh"],
        "heat short": result["per_day"]["unserved_heat_mwh"],
        "cut gap %": 100 * result["largest_cut_gap"],
        "peak MB": peak_memory_mb(),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--start", type=dt.date.fromisoformat, default=dt.date(2019, 4, 24))
    parser.add_argument("--days", type=int, default=2)
    parser.add_argument("--policy", action="append", choices=POLICIES)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    options = parser.parse_args()
    data_folder()
    for policy in options.policy or POLICIES:
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:  # so that the peak memory is this policy's
            figures = fresh.submit(measure_policy, policy, options.start, options.days, options.set).result()
        print(f"{policy:14}" + "  ".join(f"{name} {value:z,.2f}" for name, value in figures.items()), flush=True)


if __name__ == "__main__":
    main()
