"""`regional` and the ATTEST campus with energy stored in every pipe, against the same days in steady state."""

import argparse
import datetime as dt
from math import pi, sqrt

from benchmarks.common import data_folder, real_world, timed
from scheduler.schema.networks import GAS_MJ_PER_KG, SOUND_M_PER_S, WATER_KG_PER_M3
from simulator.config.loading import load_config
from simulator.replay.loop import simulate

POLICIES = ("deterministic", "stochastic")
STARTS = {"regional": dt.date(2019, 12, 1), "campus": dt.date(2019, 3, 4)}
WATER_M_PER_S = 2.0
GAS_DIAMETER_M = 0.2
FRICTION = 0.0144


def overrides(
    config: str = "regional", gas: bool = True, heat: bool = True, gas_m: float = GAS_DIAMETER_M
) -> list[str]:
    """For `--set`. Water runs at 2 m/s at its maximum flow, and a gas pipe is as long as its resistance implies."""
    system = load_config(config).system
    found = []
    area_m2 = pi / 4 * gas_m**2
    resistance_per_m = FRICTION * SOUND_M_PER_S**2 / (gas_m * area_m2**2) / (1e6 * GAS_MJ_PER_KG) ** 2
    for pipe in system.gas.pipes if gas else ():
        key = f"system.gas.pipes.{pipe.name}"
        length_m = pipe.resistance_mpa2_per_mw2 / resistance_per_m
        found += [f"{key}.diameter_m={gas_m}", f"{key}.length_m={length_m:.0f}"]
    for pipe in system.heat.pipes if heat else ():
        diameter_m = sqrt(4 / pi * pipe.max_flow_kg_s / (WATER_KG_PER_M3 * WATER_M_PER_S))
        found.append(f"system.heat.pipes.{pipe.name}.diameter_m={diameter_m:.3f}")
    return found


def steady_state(config: str) -> list[str]:
    """For `--set`. No pipe stores energy."""
    system = load_config(config).system
    return [f"system.gas.pipes.{pipe.name}.linepack_mwh_per_mpa=0" for pipe in system.gas.packed] + [
        f"system.heat.pipes.{pipe.name}.diameter_m=null" for pipe in system.heat.delayed
    ]


def run_seconds(config: str, policy: str, settings: list[str]) -> float:
    """Building the models, each day's plan and one more, the re-dispatches and the checks."""
    world = real_world(config, *settings)
    return timed(lambda: list(simulate(world, policy)))[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--config", choices=STARTS, default="regional")
    parser.add_argument("--days", type=int, default=1)
    parser.add_argument("--policy", choices=POLICIES, help="default: both")
    parser.add_argument("--only", choices=("gas", "heat"), help="size only these pipes of `regional`")
    parser.add_argument("--gas-diameter-m", type=float, default=GAS_DIAMETER_M)
    given = parser.parse_args()
    start = STARTS[given.config]
    period = [f"start={start}", f"end={start + dt.timedelta(given.days - 1)}"]
    config = str(data_folder() / "systems" / "attest_campus" / "study.yaml") if given.config == "campus" else "regional"
    steady, storing = steady_state(config), []
    if given.config == "regional":
        storing = overrides(gas=given.only != "heat", heat=given.only != "gas", gas_m=given.gas_diameter_m)
    for policy in [given.policy] if given.policy else POLICIES:
        steady_s = run_seconds(config, policy, period + steady)
        print(f"{policy}: {steady_s:.1f} s without storage in pipes", end=", ", flush=True)
        stored_s = run_seconds(config, policy, period + storing)
        print(f"{stored_s:.1f} s with it, {stored_s / steady_s:.1f} times as long")


if __name__ == "__main__":
    main()
