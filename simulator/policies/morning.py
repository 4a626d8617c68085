"""All that a policy is given."""

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from scenarios.record import View
from scenarios.reduction import reduce_backward, reduce_forward
from scenarios.scenario_set import ScenarioSet
from scenarios.tails import reduce_keeping_tails
from scheduler.planner import STARTING_SCENARIOS, Planner
from scheduler.results import Array, Later, Reserve, Risk, Scenarios, Schedule, State, Table
from scheduler.schema.base import Key
from simulator.config.policy import Reduction
from simulator.config.study import horizon_of
from simulator.world.world import World

_REDUCTIONS = {"tails": reduce_keeping_tails, "backward": reduce_backward, "forward": reduce_forward}


def reduce_draws(
    drawn: ScenarioSet, count: int, reduction: Reduction, step_minutes: int, surplus_mw: Array
) -> ScenarioSet:
    """`count` scenarios that stand for the draws. Several records weigh by the power that each adds."""
    # The distance between courses is taken at the record's step, as in the paper; tails belong to a step.
    drawn = drawn.at_step(step_minutes) if reduction == "tails" else drawn
    weights = np.where(surplus_mw, surplus_mw, 1e-9)[:, None] if len(surplus_mw) > 1 else 1.0
    kept = _REDUCTIONS[reduction](replace(drawn, values=drawn.values * weights), count)
    return replace(kept, values=kept.values / weights)


@dataclass(frozen=True)
class Morning:
    """What is known at gate closure. A policy is a function from a `Morning` to the schedule that `plan` makes."""

    date: dt.date
    """The day to schedule."""
    opening: State
    """The state that real time projects for its midnight."""
    forecast: Table
    """Its inputs by (asset, quantity), a value per step."""
    _views: Callable[[], Mapping[str, View]]
    _draws: Callable[[], ScenarioSet]
    _surplus_mw: Array
    _in_mw: Callable[[Array], dict[Key, Array]]
    _planner: Planner
    _later: Later | None
    _surprise_mw: Array | None

    def history(self, record: str = "wind") -> View:
        """A record, per unit: measurements so far, and forecasts to the end of the day."""
        if record not in (views := self._views()):
            raise ValueError(f"the system follows no such record; it has {', '.join(views) or 'none'}")
        return views[record]

    def wind_mw(self) -> Array:
        """The forecast for all farms together."""
        return np.zeros(len(self.forecast.matrix)) + self._planner.system.wind_mw(self.forecast)

    def scenarios(self, count: int | None = None, reduction: Reduction = "tails") -> Scenarios:
        """The day's draws, which are the same for every policy, or `count` scenarios that stand for them.

        With nothing uncertain there is one certain course, which replaces no series of the forecast.
        """
        if not self._planner.system.uncertain_series():
            return Scenarios({}, np.ones(1))
        drawn = self._draws()
        if count is not None:
            drawn = reduce_draws(drawn, count, reduction, self._planner.step_minutes, self._surplus_mw)
        drawn = drawn.at_step(self._planner.step_minutes)
        return Scenarios(self._in_mw(drawn.values), drawn.probabilities)

    def errors_mw(self) -> Array:
        """By how much each draw has more electricity to spare than the forecast, at each step."""
        draws, series = self.scenarios(), self._planner.system.series()
        errors = [
            (values - self.forecast[key]) * series[key].measure.supplies
            for key, values in draws.series.items()
            if series[key].carrier == "electricity"
        ]
        return sum(errors, np.zeros((len(draws.probabilities), len(self.forecast.matrix))))

    def plan(self, inputs: Mapping[Key, Array] | None = None, reserve: Reserve | None = None) -> Schedule:
        """The cheapest schedule for the forecast, with `inputs` in place of its series, that holds `reserve`."""
        self._check(inputs or {})
        for name in ("up_mw", "down_mw") if reserve else ():
            held_mw = getattr(reserve, name)
            self._require_steps(name, held_mw if np.ndim(held_mw) else np.full(len(self.forecast.matrix), held_mw))
        series = {**self.forecast, **(inputs or {})}
        return self._planner.plan(
            Table.of(series) if inputs else self.forecast, self.opening, reserve=reserve, later=self._later
        )

    def plan_for(self, scenarios: Scenarios, risk: Risk | None = None) -> Schedule:
        """The two-stage schedule."""
        self._check(scenarios.series)
        summary = partial(self.scenarios, STARTING_SCENARIOS)
        return self._planner.plan(
            self.forecast,
            self.opening,
            scenarios,
            risk=risk,
            later=self._later,
            surprise_mw=self._surprise_mw,
            summary=summary,
        )

    def _check(self, series: Mapping[Key, Array]) -> None:
        for key, values in series.items():
            if key not in self.forecast:
                raise ValueError(f"{key} is no input; choose from {list(self.forecast)}")
            self._require_steps(str(key), values)

    def _require_steps(self, name: str, values: Array) -> None:
        steps = len(self.forecast.matrix)
        if np.shape(values)[-1:] != (steps,) or not np.isfinite(values).all():
            raise ValueError(f"{name} needs a number for each of the {steps} steps of {self.date}")


def morning_of(world: World, date: dt.date, opening: State, planner: Planner, policy: str | None = None) -> Morning:
    """As `policy` sees it. Without one, it has the config's generator, and a single day."""
    uncertain, generator = world.uncertain, policy and world.config.policies[policy].generator
    later = world.later(date, horizon_of(world.config, policy)) if policy else None
    views, draws = partial(uncertain.views, date), partial(world.scenarios, date, generator)
    opening = dict(opening)  # so that a policy cannot change the real state
    return Morning(
        date,
        opening,
        world.forecast(date),
        views,
        draws,
        uncertain.surplus_mw,
        uncertain.in_mw,
        planner,
        later,
        world.surprise_mw(date) if policy else None,
    )


def with_draws(morning: Morning, change: Callable[[ScenarioSet], ScenarioSet]) -> Morning:
    """The same morning, with its draws passed through `change` whenever they are asked for."""
    return replace(morning, _draws=lambda: change(morning._draws()))
