"""A day of `regional` with line pack and heat delay on every pipe, against the same day without."""

import argparse
from math import pi, sqrt

from benchmarks.common import real_world, timed
from scheduler.schema.networks import GAS_MJ_PER_KG, SOUND_M_PER_S, WATER_KG_PER_M3
from simulator.config.loading import load_config
from simulator.replay.loop import simulate

POLICIES = ("deterministic", "stochastic")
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


def day_seconds(policy: str, settings: list[str]) -> float:
    """A run of one day: building the models, that day's plan and the next, the re-dispatches and the check."""
    world = real_world("regional", "start=2019-12-01", "end=2019-12-01", *settings)
    return timed(lambda: list(simulate(world, policy)))[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--policy", choices=POLICIES, help="default: both")
    parser.add_argument("--only", choices=("gas", "heat"), help="size only these pipes")
    parser.add_argument("--gas-diameter-m", type=float, default=GAS_DIAMETER_M)
    given = parser.parse_args()
    sizes = overrides(gas=given.only != "heat", heat=given.only != "gas", gas_m=given.gas_diameter_m)
    for policy in [given.policy] if given.policy else POLICIES:
        plain_s = day_seconds(policy, [])
        print(f"{policy}: {plain_s:.1f} s without storage in pipes", end=", ", flush=True)
        stored_s = day_seconds(policy, sizes)
        print(f"{stored_s:.1f} s with it, {stored_s / plain_s:.1f} times as long")


if __name__ == "__main__":
    main()
