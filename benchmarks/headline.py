"""The policies of `district` on three records, as shipped and where ramps and commitment bind."""

import argparse

from benchmarks.replay import LedgerByDay, replay
from simulator.analysis.intervals import mean_interval

RECORDS = {"tennet-2019": 2019, "tennet-2006": 2006, "50hertz-2019-hourly": 2019}
BASELINES = ("deterministic", "deterministic-wide")
TUNING_DAYS = 91
"""The shipped rule was tuned on TenneT 2019, April to June."""
SLOW = [
    *(f"system.chp.chp.ramp_{way}_mw_per_h=2" for way in ("up", "down")),
    *(f"system.generators.engine.ramp_{way}_mw_per_h=3" for way in ("up", "down")),
    "system.generators.engine.min_mw=4",
    "system.generators.engine.commitment={start_cost: 300, min_up_hours: 4, min_down_hours: 3}",
    "solver.gap=0.001",
    # The shipped rule was not tuned for this variant.
    "policies.deterministic-wide={kind: deterministic, reserve: {up_quantile: 0.0, down_quantile: 1.0, up_mw: 8}}",
]


def show(title: str, results: dict[str, LedgerByDay], first: int) -> None:
    """From day `first` on, against the cheapest deterministic policy, chosen with hindsight."""
    costs = {name: days["cost"][first:] for name, days in results.items()}
    baseline = min((name for name in costs if name in BASELINES), key=lambda name: costs[name].sum())
    print(f"{title}, {len(costs[baseline])} days, against {baseline}")
    for name, days in results.items():
        saving = costs[baseline] - costs[name]
        low, high = mean_interval(saving)
        shed_mwh, breach_mwh, planned = (
            days[key][first:].mean() for key in ("shed_mwh", "breach_mwh", "promised_cost")
        )
        print(
            f"  {name:20}{costs[name].mean():8,.0f} a day  saves {saving.mean():6,.0f} ({low:,.0f} to {high:,.0f})"
            f"  shed {shed_mwh:4.2f}  breach {breach_mwh:.2f}  planned {planned:,.0f}",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--record", action="append", choices=RECORDS)
    parser.add_argument("--slow", action="store_true", help="slow ramps and a committed engine")
    options = parser.parse_args()
    third = "deterministic-wide" if options.slow else "perfect"
    for record in options.record or RECORDS:
        settings = [f"start={RECORDS[record]}-04-01", *SLOW * options.slow]
        found = replay("district", settings, record, ["deterministic", "stochastic", third])
        for first in (0, TUNING_DAYS):
            show(record, found, first)
