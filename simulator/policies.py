"""The ways of planning a day."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass

from scenarios import reduce_backward
from scheduler import Schedule
from scheduler.planner import Planner
from scheduler.results import Scenarios, State
from simulator.config import PolicySettings
from simulator.world import World


@dataclass(frozen=True)
class Morning:
    world: World
    planner: Planner
    date: dt.date
    opening: State


def _deterministic(morning: Morning, settings: PolicySettings) -> Schedule:
    return morning.planner.plan(morning.world.forecast(morning.date), morning.opening)


def _stochastic(morning: Morning, settings: PolicySettings) -> Schedule:
    world = morning.world
    kept = reduce_backward(world.scenarios(morning.date), settings.scenarios).at_step(world.clock.step_minutes)
    scenarios = Scenarios(world.farms(kept.values), kept.probabilities)
    return morning.planner.plan(world.forecast(morning.date), morning.opening, scenarios)


def _perfect(morning: Morning, settings: PolicySettings) -> Schedule:
    return morning.planner.plan(morning.world.measured(morning.date), morning.opening)


POLICIES: dict[str, Callable[[Morning, PolicySettings], Schedule]] = {
    "deterministic": _deterministic,
    "stochastic": _stochastic,
    "perfect": _perfect,
}
