"""The policies of `district` on three records, and on variants where ramps and commitment bind."""

import sys

import numpy as np

from benchmarks.replay import Days, replay
from simulator.analysis.intervals import mean_interval, ratio_interval

RECORDS = {"tennet-2019": 2019, "tennet-2006": 2006, "50hertz-2019-hourly": 2019}
# The baseline as it would be without the learnt generator, at its own best quantiles.
OTHER_BASELINE = [
    "policies.deterministic-paper={kind: deterministic, generator: paper}",
    "policies.deterministic-paper.reserve={up_quantile: 0.002, down_quantile: 0.99}",
]
SLOW_RAMPS = [
    *(f"system.chp.chp.ramp_{way}_mw_per_h=2" for way in ("up", "down")),
    *(f"system.generators.engine.ramp_{way}_mw_per_h=3" for way in ("up", "down")),
]
COMMITMENT = [
    "system.generators.engine.min_mw=4",
    "system.generators.engine.commitment={start_cost: 300, min_up_hours: 4, min_down_hours: 3}",
    "solver.gap=0.001",
]
VARIANTS = {"ramps": SLOW_RAMPS, "commitment": COMMITMENT, "both": SLOW_RAMPS + COMMITMENT}
# The shipped rule was not tuned for the variants.
MORE_RULES = [
    "policies.deterministic-wide={kind: deterministic, reserve: {up_quantile: 0.0, down_quantile: 1.0, up_mw: 8}}",
    "policies.deterministic-narrow={kind: deterministic, reserve: {up_quantile: 0.01, down_quantile: 0.97}}",
]


def show(title: str, results: dict[str, Days]) -> None:
    """Against the cheapest deterministic policy, chosen with hindsight."""
    baseline = min(
        (name for name in results if name.startswith("deterministic")), key=lambda n: results[n]["cost"].sum()
    )
    distance = results[baseline]["cost"] - results["perfect"]["cost"]
    print(f"{title}, {len(distance)} days, against {baseline}")
    for name, days in results.items():
        saving = results[baseline]["cost"] - days["cost"]
        low, high = mean_interval(saving)
        closed = 100 * np.array([saving.mean() / distance.mean(), *(ratio_interval(saving, distance) or [np.nan] * 2)])
        print(
            f"  {name:22}{days['cost'].mean():8,.0f} a day  shed {days['shed_mwh'].mean():4.2f}"
            f"  saves {saving.mean():6,.0f} ({low:,.0f} to {high:,.0f})  closes {closed[0]:.1f} % "
            f"({closed[1]:.0f} to {closed[2]:.0f})  breach {days['breach_mwh'].mean():.2f}"
            f"  promised {days['promised_cost'].mean():,.0f}",
            flush=True,
        )


if __name__ == "__main__":
    for case in sys.argv[1:] or [*RECORDS, *VARIANTS]:
        if case in VARIANTS:
            show(case, replay("district", ["start=2019-04-01", *VARIANTS[case], *MORE_RULES]))
        else:
            show(case, replay("district", [f"start={RECORDS[case]}-04-01", *OTHER_BASELINE], case))
