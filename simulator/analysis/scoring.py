"""The scenario sets that a stochastic policy plans on, and the scores of both generators over a range of days."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from scenarios.base.arrays import Floats
from scenarios.drawing.scenario_set import ScenarioSet
from scenarios.drawing.scores import Scorecard
from scenarios.records.record import Record
from simulator.config.policy import PolicySettings
from simulator.config.study import Config, kind_of
from simulator.errors import InputError
from simulator.policies.morning import reduce_draws
from simulator.world.world import World

GENERATORS = ("learnt", "paper")
UNREDUCED = "none"


class ScoreKey(NamedTuple):
    """What a row of scores is about."""

    record: str
    step_minutes: int
    generator: str
    reduction: str
    scenarios: int


Scores = dict[ScoreKey, dict[str, float]]


def choose_policy(config: Config, name: str | None, changes: Mapping[str, object]) -> PolicySettings:
    """The named policy, else the config's first stochastic one, else the built-in one; with `changes` made."""
    stochastic = [each for each in config.policies if kind_of(config, each) == "stochastic"]
    if name is not None and name not in stochastic:
        remedy = f"choose from {', '.join(stochastic)}" if stochastic else "leave it out"
        raise InputError(f'--policy: {config.name} has no stochastic policy "{name}"; {remedy}')
    policy = config.policies[name or stochastic[0]] if stochastic else PolicySettings()
    generator = policy.generator or config.scenarios.generator
    return policy.model_copy(update={"kind": "stochastic", "generator": generator, **changes})


@dataclass(frozen=True)
class Sets:
    """Each day's scenarios under one policy, or with `reduced` off, the draws behind them."""

    world: World
    policy: PolicySettings
    reduced: bool = True

    def planned_on(self, date: dt.date) -> ScenarioSet:
        """Per unit, by scenario, record and scheduling step."""
        *_, (_, last) = self.stages(date, self.policy.generator)
        return last.at_step(self.world.config.step_minutes)

    def stages(self, date: dt.date, generator: str | None) -> Iterator[tuple[str, ScenarioSet]]:
        """The draws and then the reduced set, each by the name of its reduction and at the step it was made at."""
        world = self.world
        policy = self.policy
        drawn = world.scenarios(date, generator)
        yield UNREDUCED, drawn
        if self.reduced:
            step_minutes = world.config.step_minutes
            surplus_mw = world.uncertain.surplus_mw
            yield policy.reduction, reduce_draws(drawn, policy.scenarios, policy.reduction, step_minutes, surplus_mw)


class Scorer:
    """Scores at each record's own step, and at the scheduling step where that is longer."""

    def __init__(self, sets: Sets) -> None:
        self._sets = sets
        self._cards: dict[ScoreKey, Scorecard] = {}
        self._misses: dict[tuple[str, int], Floats] = defaultdict(lambda: np.zeros(2))

    def add(self, date: dt.date) -> None:
        world = self._sets.world
        binned = not all(record.limits for record in world.uncertain.records.values())  # as the paper's generator needs
        generators = GENERATORS if binned else GENERATORS[:1]
        stages = [(generator, *stage) for generator in generators for stage in self._sets.stages(date, generator)]
        # These records are not patched, so no filled value is scored as if it had been measured.
        for row, (name, record) in enumerate(world.uncertain.records.items()):
            for step_minutes in sorted({record.step_minutes, max(record.step_minutes, world.config.step_minutes)}):
                forecast, actual = record.per_unit(*world.clock.span(date), step_minutes)
                misses = np.abs(forecast - actual)
                self._misses[name, step_minutes] += np.nansum(misses), np.isfinite(misses).sum()
                for generator, reduction, each in stages:
                    if each.step_minutes <= step_minutes and not (record.limits and generator == "paper"):
                        case = ScoreKey(name, step_minutes, generator, reduction, len(each.probabilities))
                        if case not in self._cards:
                            self._cards[case] = Scorecard(_extent(record))
                        self._cards[case].add(replace(each, values=each.values[:, row]).at_step(step_minutes), actual)

    def scores(self) -> Scores:
        errors = {key: float(total / (count or np.nan)) for key, (total, count) in self._misses.items()}
        return {case: card.figures() | {"forecast_mae": errors[case[:2]]} for case, card in self._cards.items()}


def _extent(record: Record) -> float:
    return float(np.nanmax(record.actual_mw) - np.nanmin(record.actual_mw) or 1.0) if record.limits else 1.0
