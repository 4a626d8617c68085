"""Where each policy's next day comes from: this process, or a worker."""

import datetime as dt
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager

from simulator.config.study import Config, kind_of
from simulator.policies.custom import carried_code
from simulator.replay.day import PolicyDay
from simulator.replay.effort import seconds_per_day
from simulator.replay.loop import simulate
from simulator.replay.worker import Worker
from simulator.world.world import InputFiles, World

MIN_SECONDS_FOR_WORKERS = 10.0  # a worker takes a few seconds to start
After = Mapping[str, PolicyDay]
"""The last finished day of each policy that has one."""


def days_due(world: World, policies: Sequence[str], after: After) -> list[tuple[dt.date, str]]:
    """Day by day, so that the policies share each day's scenario draw."""
    turns = ((date, policy) for date in world.days for policy in policies)
    return [(date, policy) for date, policy in turns if policy not in after or date > after[policy].date]


@contextmanager
def replays_of(world: World, after: After, jobs: int | None) -> Iterator[Mapping[str, Iterator[PolicyDay]]]:
    """The policies of one worker take turns on its stream, in the order of `days_due`."""
    config = world.config
    teams = _teams(world.config, jobs or _useful_cores(world, after))
    if len(teams) == 1:
        with carried_code(world.inputs.code):
            yield {policy: simulate(world, policy, after.get(policy)) for policy in config.policies}
        return
    with ExitStack() as workers:
        replays: dict[str, Iterator[PolicyDay]] = {}
        for team in teams:
            worker = Worker(" and ".join(team), _replay_team, config, world.inputs, team, after)
            replays |= dict.fromkeys(team, workers.enter_context(worker))
        yield replays


def _useful_cores(world: World, after: After) -> int:
    days = len(days_due(world, list(world.config.policies), after)) / len(world.config.policies)
    if days * seconds_per_day(world.config) < MIN_SECONDS_FOR_WORKERS:
        return 1
    return core_count()


def core_count() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _teams(config: Config, jobs: int) -> list[list[str]]:
    """Stochastic policies take longest, so they are dealt out first. A team keeps the config's order."""
    dealt = sorted(config.policies, key=lambda policy: kind_of(config, policy) != "stochastic")
    count = max(1, min(jobs, len(dealt)))
    return [[policy for policy in config.policies if policy in dealt[team::count]] for team in range(count)]


def _replay_team(config: Config, inputs: InputFiles, team: Sequence[str], after: After) -> Iterator[PolicyDay]:
    world = World(config, inputs)
    replays = {policy: simulate(world, policy, after.get(policy)) for policy in team}
    with carried_code(inputs.code):
        for _, policy in days_due(world, team, after):
            yield next(replays[policy])
