"""Real time: each step re-optimises a look-ahead under the commitments, and only its first step happens."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from scheduler.algebra.cells import Cells, Law
from scheduler.algebra.problem import Problem, Solution, new_inputs, open_from
from scheduler.algebra.reading import Evaluator, Reader, add_costs
from scheduler.algebra.stage import Role
from scheduler.dispatch.causes import NODAL_SLACKS, NOTICEABLE_MW, Emergency
from scheduler.dispatch.quick_start import QuickStarter
from scheduler.planning.terminal_values import Aims
from scheduler.schema.base import Key
from scheduler.schema.results import Array, Dispatch, Schedule, SolveStats, State, Table
from scheduler.schema.settings import SolverSettings
from scheduler.system.model import build_stage
from scheduler.system.ramping_reserve import SURPRISE_KEYS, within_reach
from scheduler.system.slack_penalties import weigh_slacks
from scheduler.system.system import System


class Dispatcher:
    """The steps lie on a ring, so that a step keeps its place, and the solver its basis, as the window moves on.

    Places outside the window keep their old inputs and are cut off from it.
    """

    def __init__(
        self,
        system: System,
        step_minutes: int,
        settings: SolverSettings,
        lookahead_steps: int,
        projection_steps: int,
        error_half_life_hours: float,
        wary: bool = False,
    ) -> None:
        """`projection_steps` is the most steps that can be left of a day when `project` is called."""
        self._stage = stage = build_stage(system, Role.REAL, step_minutes, settings, wary=wary)
        self._places, self._lookahead = max(lookahead_steps, projection_steps), lookahead_steps
        self._problem, self._reader = Problem([stage], [1], [self._places], settings), Reader(stage)
        self._fading = 0.5 ** (np.arange(self._places + 1) * stage.hours / error_half_life_hours)
        self._window_cost = Evaluator([stage.objective()])
        quick = [(unit.name, unit.commitment) for unit in system.units if unit.commitment]
        self._starters = [QuickStarter(stage, *each) for each in quick if each[1].notice_minutes is not None]
        self._system, self._assets, self._series = system, system.assets, system.series()
        self._uncertain = {
            key: each for key, each in system.uncertain_series().items() if each.measure.known == "measured"
        }
        self._remembered = np.concatenate([each.remembered for each in (Law(), *stage.laws)])
        self._heat_is_uncertain = any(each.carrier == "heat" for each in self._uncertain.values())

    def open_day(self, forecast: Table, schedule: Schedule, opening: State, surprise_mw: Array | None = None) -> None:
        """Nothing but `opening` carries over from earlier days, not even the solver's basis."""
        self._problem.restart()
        self._schedule, self._surprise_mw = schedule, surprise_mw
        self._opening = self._state = self._projected = opening
        self._known, self._aims = self._inputs(forecast, schedule, opening), Aims(self._stage, self._system, schedule)
        for starter in self._starters:
            starter.follow(self._known, opening)
        self._worst: dict[str, Emergency] = {}
        self._day_steps = len(self._known)
        self._rows = np.minimum(np.arange(self._places), self._day_steps - 1)
        self._errors: dict[Key, float] = {}
        self._happened: list[tuple[Array, Array]] = []
        self._stats = SolveStats()

    def extend(self, forecast: Table, schedule: Schedule, surprise_mw: Array | None = None) -> None:
        """Let the look-ahead cross midnight into the next day."""
        if self._surprise_mw is not None and surprise_mw is not None:
            self._surprise_mw = np.concatenate([self._surprise_mw, surprise_mw], axis=2)
        self._known = np.vstack([self._known, self._inputs(forecast, schedule, self._projected)])
        for starter in self._starters:
            starter.follow(self._known, self._opening)
        self._aims.extend(schedule, self._projected)

    def step(self, measured: Mapping[Key, float]) -> None:
        """Dispatch the next step, given its measured inputs."""
        now = len(self._happened)
        self._errors = {key: value - self._known[now, self._stage.inputs[key]] for key, value in measured.items()}
        solution = self._with_calls(partial(self._solve, min(now + self._lookahead, len(self._known)), measured))
        cells = solution.cells[0]
        for key, variable in self._stage.slacks.items():
            worst = self._worst.get(key[1])
            if (size_mw := cells.values[0, variable]) > (worst.size_mw if worst else NOTICEABLE_MW):
                self._worst[key[1]] = Emergency(key, size_mw, solution, now % self._places)
        self._happened.append((cells.values[0], cells.inputs[0]))
        self._state = self._state_after(cells, 1)

    def project(self) -> State:
        """The state expected at midnight, from the measurements so far."""
        cells = self._solve(self._day_steps, {}).cells[0]
        self._projected = self._with_statuses(self._state_after(cells, len(cells.values)))
        return self._projected

    def close_day(self, settlement: Mapping[Key, Array] | None = None) -> Dispatch:
        """`settlement` has the prices that are known only now."""
        values, inputs = (np.array(rows) for rows in zip(*self._happened, strict=True))
        for key, prices in (settlement or {}).items():
            inputs[:, self._stage.inputs[key]] = prices
        cells, certain = Cells(values, inputs, np.zeros(len(values), dtype=np.intp)), np.ones(1)
        costs = add_costs(self._schedule.committed_costs, self._reader.costs(cells, certain))
        closing = self._with_statuses(self._state)
        causes = {each.slack: each.limits() for quantity, each in self._worst.items() if quantity in NODAL_SLACKS}
        return Dispatch(self._reader.table(cells, certain), costs, self._opening, closing, self._stats, causes)

    def _state_after(self, cells: Cells, steps: int) -> State:
        state, done = (
            dict(self._reader.state(cells.values[steps - 1])),
            Cells(cells.values[:steps], cells.inputs[:steps], cells.copies[:steps]),
        )
        for law in self._stage.laws:
            state |= law.carry(self._state, done)
        return state

    def _with_calls(self, solve: Callable[[], Solution]) -> Solution:
        """While demand would go unserved today, call the idle unit that helps most, if that is worth its cost."""
        solution, now = solve(), len(self._happened)
        for _ in self._starters:
            unserved = [index for key, index in self._stage.slacks.items() if key[1].endswith("unserved_mw")]
            short = solution.cells[0].values[: self._day_steps - now, unserved].sum(axis=1) > NOTICEABLE_MW
            needed, before = np.pad(short, (now, len(self._known) - now - len(short))), self._known
            best = self._window_cost(solution.cells[0]).sum(), solution, before
            for starter in self._starters if short.any() else ():
                self._known = before.copy()
                if starter.call(self._known, self._opening, now, needed):
                    trial = solve()
                    best = min(
                        best, (self._window_cost(trial.cells[0]).sum(), trial, self._known), key=lambda each: each[0]
                    )
            _, solution, self._known = best
            if self._known is before:
                break
        return solution

    def _with_statuses(self, state: State) -> State:
        """Today's commitments, and the calls so far, settle the hours on or off at midnight."""
        state, decided = dict(state), dict(self._schedule.commitments)
        decided |= {(each.name, "running"): self._known[: self._day_steps, each.columns[0]] for each in self._starters}
        for asset in self._assets:
            state |= asset.closing(self._opening, decided, self._stage.hours)
        return state

    def _inputs(self, forecast: Table, schedule: Schedule, opening: State) -> Array:
        given = {
            **{key: values[1:] for key, values in (schedule.guide or {}).items()},
            **{(name, f"near {quantity}"): values for (name, quantity), values in schedule.expected.items()},
            **forecast,
            **schedule.commitments,
        }
        for asset in self._assets:
            given |= asset.day_inputs(opening, forecast, self._stage.hours)
        inputs = new_inputs(self._stage, 1, len(forecast.matrix), given)
        weigh_slacks([self._stage], [inputs])
        return inputs

    def _solve(self, stop: int, measured: Mapping[Key, float]) -> Solution:
        now = len(self._happened)
        rows = np.arange(now, stop)
        window = rows % self._places
        self._rows[window] = rows
        inputs = self._known[self._rows]
        age = 0 if measured else 1
        for key, error in self._errors.items():
            column, series = self._stage.inputs[key], self._series[key]
            outlook = self._known[now:stop, column] + error * self._fading[age : age + len(rows)]
            inputs[window, column] = series.plausible(outlook, self._known[now:stop, column])
        for key, value in measured.items():
            inputs[window[0], self._stage.inputs[key]] = value
        if self._surprise_mw is not None:
            leads = np.arange(1 - age, min(len(rows), self._surprise_mw.shape[1] + 1 - age))
            course = {key: inputs[window[leads], self._stage.inputs[key]] for key in self._uncertain}
            wanted_mw = within_reach(self._surprise_mw[:, leads - 1 + age, rows[leads]], self._uncertain, course)
            inputs[window[leads, None], [self._stage.inputs[key] for key in SURPRISE_KEYS]] = wanted_mw.T
        if self._heat_is_uncertain or self._system.heat.delayed:
            ahead = inputs[window]
            self._stage.inputs.fill(ahead)
            for law in self._stage.laws:
                if self._heat_is_uncertain:
                    law.follow(ahead)
                law.open(ahead, len(ahead), self._state)
            inputs[window] = ahead
        inputs[window[-1], self._aims.columns] = self._aims.rows[stop - 1]
        if stop > self._day_steps:
            inputs[(self._day_steps - 1) % self._places, self._aims.columns] = self._aims.midnight
        if len(rows) < self._places:
            open_from(self._stage, inputs, stop % self._places, {})
        open_from(self._stage, inputs, int(window[0]), self._state)
        solution = self._problem.solve([inputs], [None], window)
        self._stats += solution.stats
        if len(self._remembered):
            self._known[np.ix_(rows, self._remembered)] = inputs[np.ix_(window, self._remembered)]
        return solution
