"""`district` without networks, built once in Pyomo and kept in HiGHS: a two-stage plan, and its re-dispatches.

All that the system holds constant, demands included, is built in. Only the wind is a mutable parameter, and the solver
is told of the few bounds that change. Each solve starts from the basis of the one before.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.appsi.base import TerminationCondition
from pyomo.contrib.appsi.solvers import Highs

from scheduler.schema.base import CARRIERS, Key
from scheduler.schema.results import Array, State
from scheduler.system.system import System

HOURS = 24
# The penalties of docs/real-time.md.
BREACH_OVER_SLACK = 5.0
TRIP_OVER_BREACH = 30.0
TARGET_SPREAD = 1e-4
PLAN_SPREAD = 0.02
TIE = 1e-3
OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "simplex_dual_edge_weight_strategy": 1,
    "dual_simplex_cost_perturbation_multiplier": 0.01,
}


class BareHighs(Highs):
    """appsi starts threads to capture the log of each solve, and has no switch for that. This leaves them out."""

    def _solve(self, timer: Any) -> Any:
        for name, value in self.highs_options.items():
            self._solver_model.setOptionValue(name, value)
        self._solver_model.run()
        return self._postsolve(timer)


class Plan(NamedTuple):
    objective: float
    commitments: Mapping[Key, Array]
    closing: State
    """The mean over the scenarios."""


class _Trajectory(NamedTuple):
    """One day of operation. Spill costs are counted less their constant part, the cost of spilling everything."""

    wind: Any
    opening: dict[Key, Any]
    steps: list[dict[Key, Any]]
    costs: list[Any]


class _Model:
    def __init__(self, system: System, demands: Mapping[Key, Array], bare: bool) -> None:
        self.system = system
        self.demands = demands
        (self.farm,) = system.wind_farms
        (self.source,) = system.gas_sources
        self.model = model = pyo.ConcreteModel()
        model.variables = pyo.VarList()
        model.rows = pyo.ConstraintList()
        self.regulated = [unit for unit in system.units if unit.regulation]
        self.ranges = {(each.name, "level_mwh"): (each.min_mwh, each.max_mwh) for each in system.stores}
        self.ranges |= {(each.name, "output_mw"): (0.0, each.max_mw) for each in system.chp}
        max_mw = {(self.source.name, "nominated_mw"): self.source.max_mw}
        for unit in self.regulated:
            max_mw |= {(unit.name, f"{name}_mw"): unit.max_mw for name in ("scheduled", "reserve_up", "reserve_down")}
        self.commitments = {key: [self.variable(0, limit) for _ in range(HOURS)] for key, limit in max_mw.items()}
        self.solver = solver = BareHighs() if bare else Highs()
        solver.config.load_solution = False
        solver.highs_options = dict(OPTIONS)
        for check in solver.update_config:
            solver.update_config[check] = check == "update_params"

    def variable(self, lower: Any = 0.0, upper: Any = None) -> Any:
        variable = self.model.variables.add()
        variable.bounds = lower, upper
        return variable

    def trajectory(self, name: str, opening: dict[Key, Any]) -> _Trajectory:
        wind = pyo.Param(range(HOURS), mutable=True, initialize=0.0)
        self.model.add_component(name, wind)
        trajectory = _Trajectory(wind, opening, [], [])
        for hour in range(HOURS):
            self._add_step(trajectory, hour)
        return trajectory

    def opening(self) -> dict[Key, Any]:
        return {key: self.variable(*limits) for key, limits in self.ranges.items()}

    def closing_cost(self, state: Any, target: Any, value: float, spread: float) -> Any:
        """A unit of the state is worth `spread` more than `value` below the target, and that much less above it."""
        short = self.variable()
        self.model.rows.add(state + short >= target)
        return 2 * spread * short - (value - spread) * state

    def solve(self) -> float:
        results = self.solver.solve(self.model)
        assert results.termination_condition == TerminationCondition.optimal, results.termination_condition
        return results.best_feasible_objective

    def read(self, variables: Sequence[Any]) -> list[float]:
        return list(self.solver.get_primals(variables).values())

    def bound(self, limits: Iterable[tuple[Any, tuple[float, float]]]) -> None:
        changed = []
        for variable, bounds in limits:
            variable.bounds = bounds
            changed.append(variable)
        self.solver.update_variables(changed)

    def hold(self, variables: Mapping[Key, Any], state: State) -> None:
        """What the state leaves out is free."""
        self.bound((variables[key], (state[key],) * 2 if key in state else free) for key, free in self.ranges.items())

    def _add_step(self, trajectory: _Trajectory, hour: int) -> None:
        system = self.system
        require = self.model.rows.add
        source = self.source
        step = {}
        before = trajectory.steps[-1] if hour else trajectory.opening
        committed = {key: each[hour] for key, each in self.commitments.items()}

        def new(name: str, quantity: str, upper: Any = None, lower: float = 0.0) -> Any:
            step[name, quantity] = self.variable(lower, upper)
            return step[name, quantity]

        wind = new(self.farm.name, "output_mw", trajectory.wind[hour])
        gas = new(source.name, "supply_mw", source.max_mw)
        more, less = new(source.name, "more_mw"), new(source.name, "less_mw")
        require(gas == committed[source.name, "nominated_mw"] + more - less)
        net = {"electricity": wind, "gas": gas, "heat": 0.0}
        cost = source.price_per_mwh.constant * gas + source.imbalance_cost_per_mwh * (more + less)
        cost -= self.farm.spill_cost_per_mwh * wind

        for unit, ports in _ports(system):
            name = unit.name
            output = new(unit.name, "output_mw", unit.max_mw)
            for carrier, per_output in ports.items():
                net[carrier] = net[carrier] + per_output * output
            if not (terms := unit.regulation):
                cost += unit.cost_per_mwh * output
                continue
            up, down, over, under = (new(name, f"{way}_mw") for way in ("up", "down", "over", "under"))
            require(output == committed[name, "scheduled_mw"] + up - down + over - under)
            require(up <= committed[name, "reserve_up_mw"])
            require(down <= committed[name, "reserve_down_mw"])
            breach = BREACH_OVER_SLACK * system.electricity.unserved_cost_per_mwh * sum(map(abs, ports.values()))
            cost += terms.up_cost_per_mwh * up + terms.down_cost_per_mwh * down
            cost += (breach + max(terms.up_cost_per_mwh, 0)) * over + (breach + max(terms.down_cost_per_mwh, 0)) * under
            if (name, "output_mw") in self.ranges:
                trip = new(name, "trip_mw")
                require((-unit.ramp_down_mw_per_h, output - before[name, "output_mw"] + trip, unit.ramp_up_mw_per_h))
                cost += TRIP_OVER_BREACH * breach * trip

        for store in system.stores:
            name = store.name
            charge = new(name, "charge_mw", store.charge_mw)
            discharge = new(name, "discharge_mw", store.discharge_mw)
            level = new(name, "level_mwh", store.max_mwh, store.min_mwh)
            require(level == before[name, "level_mwh"] + charge - discharge)
            net[store.carrier] = net[store.carrier] + discharge - charge
            cost += store.charge_cost_per_mwh * charge + store.discharge_cost_per_mwh * discharge

        for carrier in CARRIERS:
            names = [each.name for each in system.demands if each.carrier == carrier]
            demand_mw = float(sum(self.demands[name, "demand_mw"][hour] for name in names))
            unserved = new(carrier, "unserved_mw", demand_mw)
            dumped = new(carrier, "dumped_mw")
            require(net[carrier] + unserved - dumped == demand_mw)
            cost += system.network(carrier).unserved_cost_per_mwh * (unserved + dumped)
        trajectory.steps.append(step)
        trajectory.costs.append(cost)


class LeanPlanner(_Model):
    def __init__(self, system: System, demands: Mapping[Key, Array], probabilities: Array, bare: bool = True) -> None:
        super().__init__(system, demands, bare)
        self.probabilities = probabilities
        costs = []
        for unit in self.regulated:
            terms = unit.regulation
            parts = (self.commitments[unit.name, f"{name}_mw"] for name in ("scheduled", "reserve_up", "reserve_down"))
            for scheduled, up, down in zip(*parts, strict=True):
                self.model.rows.add(scheduled + up <= unit.max_mw)
                self.model.rows.add(down <= scheduled)
                costs.append(unit.cost_per_mwh * scheduled)
                costs.append(terms.up_reserve_cost_per_mw_h * up + terms.down_reserve_cost_per_mw_h * down)
        self._trajectories = []
        for number, probability in enumerate(probabilities.tolist()):
            # Without an opening output, each scenario starts where it likes.
            trajectory = self.trajectory(f"wind_{number}", self.opening())
            self._trajectories.append(trajectory)
            costs += [probability * cost for cost in trajectory.costs]
            for store in system.stores:
                level = trajectory.steps[-1][store.name, "level_mwh"]
                value = store.stock_value_per_mwh
                costs.append(probability * self.closing_cost(level, store.opening_mwh, value, TARGET_SPREAD * value))
        self.model.objective = pyo.Objective(expr=pyo.quicksum(costs))
        self.solver.set_instance(self.model)
        self._wanted = [each for row in self.commitments.values() for each in row]
        self._wanted += [trajectory.steps[-1][key] for trajectory in self._trajectories for key in self.ranges]

    def plan(self, winds_mw: Array, opening: State) -> Plan:
        for trajectory, wind_mw in zip(self._trajectories, winds_mw.tolist(), strict=True):
            trajectory.wind.store_values(dict(enumerate(wind_mw)), check=False)
            self.hold(trajectory.opening, opening)
        objective = self.solve() + self.farm.spill_cost_per_mwh * (self.probabilities @ winds_mw).sum()
        committed, closing = np.split(np.array(self.read(self._wanted)), [len(self.commitments) * HOURS])
        return Plan(
            objective,
            dict(zip(self.commitments, committed.reshape(-1, HOURS), strict=True)),
            dict(zip(self.ranges, self.probabilities @ closing.reshape(len(self.probabilities), -1), strict=True)),
        )


class LeanDispatcher(_Model):
    """One model of the day. Holding the state after a step cuts that step off, and leaves the window to midnight."""

    def __init__(self, system: System, demands: Mapping[Key, Array], half_life_hours: float, bare: bool = True) -> None:
        super().__init__(system, demands, bare)
        self._fading = 0.5 ** (np.arange(HOURS) / half_life_hours)
        self._trajectory = trajectory = self.trajectory("wind", self.opening())
        self._targets = self.opening()
        values = {(each.name, "level_mwh"): each.stock_value_per_mwh for each in system.stores}
        for key, target in self._targets.items():
            value = values.get(key, 0.0)  # a one-day plan's marginal value at midnight
            closing = self.closing_cost(trajectory.steps[-1][key], target, value, PLAN_SPREAD * value + TIE)
            trajectory.costs[-1] = trajectory.costs[-1] + closing
        self.model.objective = pyo.Objective(expr=pyo.quicksum(trajectory.costs))
        self.solver.set_instance(self.model)

    def open_day(self, forecast_mw: Array, plan: Plan, opening: State) -> None:
        self._forecast_mw = forecast_mw
        self._wind_mw = forecast_mw.copy()
        for key, variables in self.commitments.items():
            self.bound((each, (mw, mw)) for each, mw in zip(variables, plan.commitments[key].tolist(), strict=True))
        self.bound((step[key], free) for step in self._trajectory.steps for key, free in self.ranges.items())
        self.hold(self._targets, plan.closing)
        self.hold(self._trajectory.opening, opening)

    def step(self, hour: int, measured_mw: float, before: State | None) -> dict[Key, float]:
        """What happens in this hour, from the state that the hour `before` left."""
        if before:
            self.hold(self._trajectory.steps[hour - 1], before)
        corrected_mw = self._forecast_mw[hour:] + (measured_mw - self._forecast_mw[hour]) * self._fading[: HOURS - hour]
        self._wind_mw[hour:] = corrected_mw.clip(0, self.farm.capacity_mw)
        self._trajectory.wind.store_values(dict(enumerate(self._wind_mw[hour:].tolist(), hour)), check=False)
        self.solve()
        step = self._trajectory.steps[hour]
        return dict(zip(step, self.read(list(step.values())), strict=True))

    def window_objective(self, hour: int) -> float:
        """Of the last solve, without the steps before `hour`. It is for checking, and is never timed."""
        self.solver.load_vars()
        return pyo.value(sum(self._trajectory.costs[hour:])) + self.farm.spill_cost_per_mwh * self._wind_mw[hour:].sum()


def _ports(system: System) -> list[tuple[Any, dict[str, float]]]:
    """Each unit, with what it adds to each carrier per MW of its main output."""
    (chp,) = system.chp
    (engine,) = system.generators
    (boiler,) = system.gas_boilers
    (p2g,) = system.power_to_gas
    fuel = 1 / chp.electric_efficiency
    return [
        (chp, {"electricity": 1.0, "heat": chp.heat_efficiency * fuel, "gas": -fuel}),
        (engine, {"electricity": 1.0, "gas": -1 / engine.efficiency}),
        (boiler, {"heat": 1.0, "gas": -1 / boiler.efficiency}),
        (p2g, {"gas": 1.0, "electricity": -1 / p2g.efficiency}),
    ]
