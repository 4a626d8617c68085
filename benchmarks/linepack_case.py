"""Backtests a published power and gas case with and without line pack: `python -m benchmarks.linepack_case`.

It is the IEEE 24-bus grid with 12 gas nodes (Ratha and others), read from MORROW_TEST_DATA/systems.
docs/verification.md states the conversions.
"""

import argparse
import datetime as dt
import json
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.common import data_folder, timed
from benchmarks.public_case import POLICIES, REGULATION, Section, _branch, _demand, _rows
from simulator.config.loading import load_config
from simulator.runs.backtest import backtest

# The files name no units.
MWH_PER_KCF = 0.293
MPA_PER_PSI = 0.00689476


def build_config(folder: Path, line_pack: bool) -> Section:
    hours, buses, junctions = (_rows(folder / f"{name}.csv") for name in ("hourlyDemand", "el_bus_data", "ng_bus_data"))
    power_mw = [row.elTotDem for row in hours]
    gas_mw = [row.ngTotDem * MWH_PER_KCF for row in hours]
    lines = [
        _branch(f"line-{row.LineNum}", row.From, row.To, reactance_pu=row.adm, max_mw=row.f_max)
        for row in _rows(folder / "el_line_data.csv")
    ]
    sources = [
        {
            "name": f"supply-{row.ngProdNum}",
            "node": row.Gnode,
            "max_mw": row.Prod_max * MWH_PER_KCF,
            "price_per_mwh": row.C_prod / MWH_PER_KCF,
            "imbalance_cost_per_mwh": 1,
        }
        for row in _rows(folder / "ng_producers.csv")
    ]
    system = {
        "electricity": {"nodes": [row.elBusNum for row in buses], "lines": lines},
        "gas": _gas(folder, junctions, sum(source["max_mw"] for source in sources), line_pack),
        "gas_sources": sources,
        "generators": [_generator(row) for row in _rows(folder / "all_gens.csv")],
        "wind_farms": [
            {"name": f"wind-{row.WindNum}", "node": row.elBusNum, "capacity_mw": row.W_instcap}
            for row in _rows(folder / "wind_gens.csv")
        ],
        "demands": [_demand("electricity", row.elBusNum, row.P_dem_share, power_mw) for row in buses if row.P_dem_share]
        + [_demand("gas", row.ngBusNum, row.G_dem_share, gas_mw) for row in junctions if row.G_dem_share],
    }
    return {"name": "linepack-case", "policies": POLICIES, "planner": {"horizon_hours": 48}, "system": system}


def _gas(folder: Path, junctions: list[Any], max_mw: float, line_pack: bool) -> Section:
    nodes = [row.ngBusNum for row in junctions]
    pipes = []
    compressors = []
    for row in _rows(folder / "ng_line_data.csv"):
        start = row.From
        if row.Gamma > 1:  # a compressor feeds the pipe, through a node of its own
            nodes.append(start := 100 + row.PipeLineNum)
            name = f"compressor-{row.PipeLineNum}"
            compressors.append(_branch(name, row.From, start, max_mw=max_mw, max_ratio=row.Gamma))
        physics = {
            "resistance_mpa2_per_mw2": (MPA_PER_PSI / (row.Kmu * MWH_PER_KCF)) ** 2,
            "linepack_mwh_per_mpa": line_pack * row.K_h * MWH_PER_KCF / MPA_PER_PSI,
        }
        pipes.append(_branch(f"gas-{row.PipeLineNum}", start, row.To, max_mw=max_mw, **physics))
    low, high = junctions[0].Pre_min * MPA_PER_PSI, junctions[0].Pre_max * MPA_PER_PSI  # alike at all
    limits = {"min_pressure_mpa": low, "max_pressure_mpa": high}
    return {"nodes": nodes, "pipes": pipes, "compressors": compressors, "flow_law": "exact", **limits}


def _generator(row: Any) -> Section:
    burns_gas = row.ngfpp_y1_n0
    fuel = {"gas_node": row.ngBusNum, "efficiency": 1 / (row.ng_ConvEff * MWH_PER_KCF)} if burns_gas else {}
    unit = {"name": f"generator-{row.UnitNum}", "electricity_node": row.elBusNum, "max_mw": row.PG_max}
    return unit | fuel | {"cost_per_mwh": row.C_1, "regulation": REGULATION}


def measure(line_pack: bool, start: dt.date, days: int, settings: list[str]) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.yaml")
        wind = data_folder() / "wind" / "tennet-2019.csv"
        case = build_config(data_folder() / "systems" / "ieee24_gas12_linepack", line_pack)
        path.write_text(json.dumps(case), encoding="utf-8")
        end = start + dt.timedelta(days - 1)
        config = load_config(path, settings, wind=[wind], start=start, end=end, policies=["deterministic"])
        outcome, seconds = timed(lambda: backtest(config, Path(folder, "out")))
    result = outcome.summary["policies"]["deterministic"]
    return {
        "s/day": seconds / days,
        "realised/day": result["per_day"]["cost"],
        "adjusted/day": result["adjusted_cost"] / days,
        "shed MWh/day": result["per_day"]["shed_mwh"],
        "gas short": result["per_day"]["unserved_gas_mwh"],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--start", type=dt.date.fromisoformat, default=dt.date(2019, 4, 24))
    parser.add_argument("--days", type=int, default=2)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    options = parser.parse_args()
    for label, line_pack in (("with line pack", True), ("without", False)):
        figures = measure(line_pack, options.start, options.days, options.set)
        print(f"{label:16}" + "  ".join(f"{name} {value:z,.2f}" for name, value in figures.items()), flush=True)


if __name__ == "__main__":
    main()
