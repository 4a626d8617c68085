"""`python -m benchmarks [NAME...]` runs the speed benchmarks, one after the other, and prints their ratios."""

import datetime as dt
import sys

from benchmarks import backtests, fast_path

START = dt.date(2019, 4, 1)


def pypsa() -> None:
    from benchmarks import against_pypsa

    print(f"A policy-day is {against_pypsa.speed_up():.0f} times faster than in PyPSA (target 500)")


def milp() -> None:
    for count, days in ((10, 3), (50, 1)):
        print(
            f"With {count} scenarios, {fast_path.against_milp(count, days):.0f} times faster than the MILP (target 100)"
        )


def days() -> None:
    short, long = (backtests.measure("paper", START, count) for count in (27, 270))
    print(f"A backtest takes {long.seconds / long.solver_seconds:.2f} times its time in the solver (target 1.5)")
    growth = (
        f"{long.seconds / short.seconds:.1f} times the time and {long.peak_mb / short.peak_mb:.2f} times the memory"
    )
    print(f"Ten times the days take {growth} (target 11, flat)")


def scenarios() -> None:
    for config in ("paper", "district"):
        print(f"Ten times the scenarios take {fast_path.ten_times_the_scenarios(config):.1f} times as long (target 15)")


def regional() -> None:
    found = backtests.measure("regional", dt.date(2019, 12, 1), 7, "stochastic")
    print(f"A stochastic day of regional takes {found.seconds / 7:.0f} s and {found.peak_mb:.0f} MB (target 60, 2,000)")


if __name__ == "__main__":
    every = {each.__name__: each for each in (pypsa, milp, days, scenarios, regional)}
    if unknown := set(sys.argv[1:]) - set(every):
        sys.exit(f"no benchmark {', '.join(unknown)}; choose from {', '.join(every)}")
    for name in sys.argv[1:] or every:
        every[name]()
