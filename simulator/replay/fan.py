"""What a schedule was made from, kept with it so that a report needs no input file."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from scenarios.drawing.scenario_set import ScenarioSet
from scheduler.markets.clearing import bidders
from scheduler.schema.base import Key
from scheduler.schema.results import Array, Schedule, Table
from simulator.policies.morning import Morning, with_draws
from simulator.world.world import World

PERCENTILES = (1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99)
FAN = tuple(("", f"wind_p{percentile:02}_mw") for percentile in PERCENTILES)
"""The keys of the percentiles of total wind among the draws."""


def plan_with_outlook(policy: Callable[[Morning], Schedule], morning: Morning, world: World) -> Schedule:
    """The policy's schedule, with the forecast and, only if the policy asked for draws, their percentiles."""
    drawn: list[ScenarioSet] = []

    def watch(draws: ScenarioSet) -> ScenarioSet:
        drawn.append(draws)
        return draws

    schedule = policy(with_draws(morning, watch))
    series = {key: morning.forecast[key] for key in world.uncertain.keys}
    if drawn:
        system = world.config.system
        inputs = world.uncertain.in_mw(drawn[-1].at_step(world.config.step_minutes).values)
        if system.wind_farms:
            series |= zip(FAN, _percentiles(system.wind_mw(inputs)), strict=True)
        for link in bidders(system):
            series |= zip(price_fan(link.name), _percentiles(inputs[link.name, "price_per_mwh"]), strict=True)
    return replace(schedule, outlook=Table.of(series) if series else None)


def price_fan(name: str) -> list[Key]:
    return [(name, f"price_p{percentile:02}_per_mwh") for percentile in PERCENTILES]


def _percentiles(draws: Array) -> Array:
    """With Weibull's positions, one more draw falls below the p-th percentile p times in a hundred."""
    return np.percentile(draws, PERCENTILES, axis=0, method="weibull")
