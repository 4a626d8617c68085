"""RTS-GMLC on its day-ahead series, 5 to 18 July 2020, against the published day-ahead solution from PLEXOS.

The published file has each unit's cost in each hour. It charges a stop like a cold start, and has neither the store nor
the solar thermal plant. `--explain` adds runs that take over those rules, and then reserve.
"""

import argparse
import copy
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from benchmarks.rts_day_ahead import POLICY, copy_source, imported_study, published_folder, write_study
from simulator.config.loading import load_config
from simulator.runs.backtest import backtest

Study = dict[str, Any]


class Operation(NamedTuple):
    """`on` has a row for each hour, and a column for each thermal unit."""

    cost: float
    on: pd.DataFrame
    start_cost: float
    stop_cost: float


def thermal_units(study: Study) -> dict[str, dict[str, Any]]:
    return {unit["name"]: unit for unit in study["system"]["generators"] if "commitment" in unit}


def plexos_operation(costs: pd.DataFrame, start_costs: pd.Series) -> Operation:
    """An hour that costs exactly one cold start, after an hour that cost something, is a stop."""
    thermal = costs[start_costs.index]
    stops = ((thermal - start_costs).abs() < 0.01) & (thermal.shift() > 0)
    on = (thermal > 0) & ~stops
    starts = on.astype(int).diff() > 0
    return Operation(costs.to_numpy().sum(), on, starts.sum() @ start_costs, stops.sum() @ start_costs)


def morrow_operation(
    study: Study, folder: Path, hours: pd.Index, start_costs: pd.Series, stops_cost: bool
) -> Operation:
    """Starts and stops are charged here, as they happened, whatever the plans counted for them."""
    config = load_config(write_study(study, folder), start=hours[0].date(), end=hours[-1].date())
    run = backtest(config, folder / "run", overwrite=True)
    dispatch = run.dispatch(POLICY)
    on = dispatch.xs("output_mw", axis="columns", level="quantity")[start_costs.index] > 1e-3
    commitments = pd.DataFrame({name: unit["commitment"] for name, unit in thermal_units(study).items()}).T
    opening_on = commitments["opening_on"].eq(True)
    changes = np.diff(on.astype(int), axis=0, prepend=[opening_on.astype(int)])
    starts = (changes > 0).sum(axis=0)
    stops = (changes < 0).sum(axis=0)
    running_cost = run.summary["policies"][POLICY]["adjusted_cost"] - starts @ commitments["start_cost"]
    start_cost = starts @ start_costs
    stop_cost = stops @ start_costs if stops_cost else 0.0
    return Operation(running_cost + start_cost + stop_cost, on, start_cost, stop_cost)


def with_plexos_rules(study: Study, opening_on: pd.Series) -> Study:
    """Morrow has no cost for a stop, so each start pays for the stop that goes with it."""
    study = copy.deepcopy(study)
    del study["system"]["stores"]
    for name, unit in thermal_units(study).items():
        unit["commitment"]["opening_on"] = bool(opening_on[name])
        unit["commitment"]["start_cost"] *= 2
    return study


def with_reserve(study: Study, source: Path) -> Study:
    """The sum of the products' typical sizes, for the whole grid. Without a notice, an idle turbine does not count."""
    study = copy.deepcopy(study)
    required_mw = pd.read_csv(source / "reserves.csv").groupby("Direction")["Requirement (MW)"].sum()
    study["policies"][POLICY] = {"reserve": {"up_mw": float(required_mw["Up"]), "down_mw": float(required_mw["Down"])}}
    for unit in thermal_units(study).values():
        unit["commitment"].pop("notice_minutes", None)
    return study


def show(title: str, operation: Operation, published_cost: float) -> None:
    running_cost = operation.cost - operation.start_cost - operation.stop_cost
    print(
        f"{title:26}{operation.cost:12,.0f}{operation.cost / published_cost - 1:+8.2%}{running_cost:12,.0f}"
        f"{operation.start_cost:10,.0f}{operation.stop_cost:10,.0f}{operation.on.sum(axis=1).mean():10.1f}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=14, choices=range(1, 15), metavar="1..14")
    parser.add_argument("--explain", action="store_true")
    given = parser.parse_args()
    published = pd.read_csv(published_folder() / "PLEXOS_DA_solution_cost.csv", index_col="time", parse_dates=True)
    costs = published.iloc[: 24 * given.days]
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        source = copy_source(folder)
        study = imported_study(source)
        start_costs = pd.Series({name: unit["commitment"]["start_cost"] for name, unit in thermal_units(study).items()})
        plexos = plexos_operation(costs, start_costs)
        print(f"{f'$ in {given.days} days':26}{'cost':>12}{'':8}{'running':>12}{'starts':>10}{'stops':>10}  units on")
        show("PLEXOS", plexos, plexos.cost)
        imported = morrow_operation(study, folder, costs.index, start_costs, stops_cost=False)
        show("Morrow, as imported", imported, plexos.cost)
        if given.explain:
            alike = with_plexos_rules(study, plexos.on.iloc[0])
            for title, variant in ("  with PLEXOS's rules", alike), ("  and reserve", with_reserve(alike, source)):
                show(title, morrow_operation(variant, folder, costs.index, start_costs, stops_cost=True), plexos.cost)


if __name__ == "__main__":
    main()
