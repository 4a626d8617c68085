"""One policy's walk through the days: a planner and a dispatcher on one SimPy clock."""

import datetime as dt
from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager
from dataclasses import replace

import simpy

from scheduler.algebra.stage import LONGEST_DAY_HOURS
from scheduler.checker import Checker
from scheduler.dispatch.dispatcher import Dispatcher
from scheduler.markets.clearing import as_table, bidders, by_period, clear, curves_of
from scheduler.planning.bound import Bound, solve_bound
from scheduler.planning.planner import Planner
from scheduler.schema.errors import failing_at
from scheduler.schema.results import Array, Schedule, State, Table
from scheduler.system.model import opening_state
from simulator.config.study import lookahead_of
from simulator.policies.kinds import create_policy
from simulator.policies.morning import morning_of
from simulator.replay.day import PolicyDay
from simulator.replay.fan import plan_with_outlook
from simulator.replay.ledger import settle
from simulator.world.clock import ONE_DAY
from simulator.world.world import World

Process = Generator[simpy.Event, None, None]
# A step is dispatched just after it begins, so the planner, waking on the hour, has not seen its measurement.
MEASUREMENT_DELAY = dt.timedelta(seconds=1)


def simulate(world: World, policy: str, after: PolicyDay | None = None) -> Iterator[PolicyDay]:
    """Each day as it is finished and checked, from the first or from the one that follows `after`."""
    days = [date for date in world.days if after is None or date > after.date]
    if days:
        yield from _Simulation(world, policy, days, after).run()


def bound_of(world: World) -> Bound:
    config = world.config
    return solve_bound(config.system, config.step_minutes, config.solver, [world.measured(date) for date in world.days])


class _Simulation:
    def __init__(self, world: World, policy: str, days: list[dt.date], after: PolicyDay | None) -> None:
        config = world.config
        per_hour = 60 // config.step_minutes
        self.world = world
        self.policy = policy
        self.days = days
        self.clock = world.clock
        self.planner = Planner(config.system, config.step_minutes, config.solver, world.typical())
        self.dispatcher = Dispatcher(
            config.system,
            config.step_minutes,
            config.solver,
            lookahead_steps=lookahead_of(config) * per_hour,
            projection_steps=(LONGEST_DAY_HOURS - config.gate_closure_hour) * per_hour,
            error_half_life_hours=config.dispatcher.error_half_life_hours,
            ramping_reserve=world.holds_ramping_reserve,
        )
        self.plan_day = create_policy(policy, config.policies[policy], world.measured)
        self.checker = Checker(config.system, config.step_minutes, config.solver)
        self.state = after.dispatch.closing if after else opening_state(config.system)
        self.schedules = {days[0]: after.next_schedule} if after and after.next_schedule else {}
        self.epoch = self.clock.gate_closure(days[0])
        self.environment = simpy.Environment()
        self.finished: list[PolicyDay] = []

    def run(self) -> Iterator[PolicyDay]:
        self.environment.process(self._planning())
        dispatching = self.environment.process(self._dispatching())
        while not dispatching.processed:
            self.environment.step()
            if self.finished:
                yield self.finished.pop()

    def _until(self, time: dt.datetime) -> simpy.Event:
        return self.environment.timeout((time - self.epoch).total_seconds() - self.environment.now)

    def _planning(self) -> Process:
        planned = set(self.schedules)
        for today in self.days:
            if today not in planned:  # the first day, or one after a gap: the state waits for it unchanged
                yield self._until(self.clock.gate_closure(today))
                self._clear(today, self._plan(today, self.state), self.state)
            # The day after the last is planned too, so that a run extended later equals an unbroken one.
            if self.world.gap(tomorrow := today + ONE_DAY):
                continue
            yield self._until(self.clock.gate_closure(tomorrow) + MEASUREMENT_DELAY / 2)
            projected = self._project(today)
            schedule = self._plan(tomorrow, projected)
            if self.world.uncertain.auctioned:
                yield self._until(self.clock.auction(tomorrow) + MEASUREMENT_DELAY * 0.75)
                projected = self._project(today)
            schedule = self._clear(tomorrow, schedule, projected)
            self.dispatcher.extend(self.world.cleared(tomorrow), schedule, self.world.drops_mw(tomorrow))
            planned = {tomorrow}

    def _project(self, today: dt.date) -> State:
        with self._blame(today, "projection to midnight"):
            return self.dispatcher.project()

    def _plan(self, date: dt.date, opening: State, cleared_mw: dict[str, Array] | None = None) -> Schedule:
        with self._blame(date, "day-ahead schedule"):
            morning = morning_of(self.world, date, opening, self.planner, self.policy, cleared_mw)
            return plan_with_outlook(self.plan_day, morning, self.world)

    def _clear(self, date: dt.date, schedule: Schedule, opening: State) -> Schedule:
        """Once the prices are known, the policy plans again around what has cleared."""
        if self.world.uncertain.auctioned:
            links = bidders(self.world.config.system)
            prices = self.world.cleared(date)
            curves = {link.name: curves_of(schedule, link.name) for link in links}
            paid = {
                link.name: by_period(prices[link.name, "price_per_mwh"], link, self.clock.step_minutes)
                for link in links
            }
            final = self._plan(date, opening, {name: clear(each, paid[name]) for name, each in curves.items()})
            outlook = Table.of({**(final.outlook or {}), **(schedule.outlook or {})})
            schedule = replace(
                final, bids=as_table(curves) if curves else None, outlook=outlook, stats=final.stats + schedule.stats
            )
        self.schedules[date] = schedule
        return schedule

    def _dispatching(self) -> Process:
        for date in self.days:
            times = self.clock.times(date)
            yield self._until(times[0])
            schedule = self.schedules.pop(date)
            measured = self.world.measured(date)
            self.dispatcher.open_day(self.world.cleared(date), schedule, self.state, self.world.drops_mw(date))
            readings = {
                key: measured[key].tolist()
                for key in self.world.uncertain.keys
                if key not in self.world.uncertain.auctioned
            }
            for index, time in enumerate(times):
                yield self._until(time + MEASUREMENT_DELAY)
                with self._blame(date, "real-time dispatch", time):
                    self.dispatcher.step({key: values[index] for key, values in readings.items()})
            dispatch = self.dispatcher.close_day({key: measured[key] for key in self.world.known.afterwards})
            with self._blame(date, "check"):
                residuals = self.checker.check(measured, schedule.commitments, self.state, dispatch, schedule.bids)
            self.state = dispatch.closing
            ledger = settle(schedule, dispatch, self.world.config.system, self.clock.step_minutes)
            following = self.schedules.get(date + ONE_DAY)
            self.finished.append(
                PolicyDay(self.policy, date, times[0], schedule, dispatch, ledger, residuals, following)
            )

    def _blame(self, date: dt.date, stage: str, time: dt.datetime | None = None) -> AbstractContextManager[None]:
        at = f" at {time.astimezone(self.clock.zone):%H:%M}" if time else ""
        return failing_at(f"{date}, policy {self.policy}, {stage}{at}")
