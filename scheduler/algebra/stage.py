"""What assets and networks write their equations into."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from math import inf
from typing import NamedTuple, Protocol

from scheduler.algebra.cells import Law
from scheduler.algebra.expression import Expression, InputColumns, Relation, Term, Value, total
from scheduler.schema.base import Carrier, Key, Site
from scheduler.schema.networks import Network
from scheduler.schema.series import Profile

LONGEST_DAY_HOURS = 25
LONGEST_HORIZON_HOURS = 744
PROBABILITY = ("", "probability")
NO_LIMIT_MW = 1e6  # where a bound must be finite, and a series does not tell it beforehand
HOURS_LEFT, MINUTE_OF_HOUR, ENDS_DAY = ("", "hours left"), ("", "minute of the hour"), ("", "ends day")


class Named(Protocol):
    @property
    def name(self) -> str: ...


class Role(Enum):
    PLAN = "a plan on one forecast"
    LATER = "the days after a plan's own, shared by its scenarios"
    BOUND = "a whole period with hindsight, in which only what is booked counts"
    FIRST = "the commitments above a set of scenarios"
    SCENARIO = "real time as a scenario foresees it"
    REAL = "real time"


@dataclass(frozen=True)
class Variable:
    key: Key
    lower: Expression
    upper: Expression
    integer: bool
    switch: int | None


@dataclass(frozen=True)
class Row:
    key: Key
    lower: Expression
    body: Expression
    upper: Expression
    switch: int | None


class Carried(NamedTuple):
    """A variable whose value goes from step to step, and the inputs that bound its value before a window."""

    variable: int
    opening: int
    opening_lower: int
    opening_upper: int
    lower: float
    upper: float


class Market(NamedTuple):
    """A price at which a carrier can be had or be rid of, give or take the fees."""

    carrier: Carrier
    price_per_mwh: Value
    fees_per_mwh: Value = 0.0


class Stage:
    """One step of one stage. It knows its role and the step length, so that no asset need know of scenarios."""

    def __init__(
        self,
        role: Role,
        hours: float,
        networks: Mapping[Carrier, Network],
        breach_cost_per_mwh: float,
        first: "Stage | None" = None,
    ) -> None:
        self.role, self.hours, self.first = role, hours, first
        self.networks, self.breach_cost_per_mwh = networks, breach_cost_per_mwh
        self.ahead = role not in (Role.SCENARIO, Role.REAL)
        """Whether it decides the commitments."""
        self.first_variable = 1 + (len(first.variables) if first else 0)
        self.variables: list[Variable] = []
        self.rows: list[Row] = []
        self.inputs = InputColumns()
        self.derive, self._input = self.inputs.derive, self.inputs.named
        self.switches: list[int] = []
        self.states: dict[Key, Carried] = {}
        self.commitments: dict[Key, Expression] = {}
        self.reports: dict[Key, Expression] = {}
        self.costs: dict[tuple[str, str], Value] = defaultdict(float)
        self.committed_costs: dict[tuple[str, str], Value] = defaultdict(float)
        self.weights: list[Value] = []
        self.laws: list[Law] = []
        self.injections: dict[Site, list[Value]] = defaultdict(list)
        self.shortfall_limits: dict[Site, list[Value]] = defaultdict(list)
        self.flows: dict[tuple[str, Carrier], dict[Key, float]] = defaultdict(dict)
        """For each asset and carrier, the reported quantities that add up to its net supply, with their signs."""
        self.demands_mw: dict[Site, list[Expression]] = defaultdict(list)
        self.supply_mw: dict[Site, list[Value]] = defaultdict(list)
        self.swing_mw: dict[Site, list[float]] = defaultdict(list)
        """Beside the demands and the most that can be supplied, this sizes a node's flow of water."""
        self.surplus_nodes: set[Site] = set()
        self.by_products_mw: dict[Site, list[Value]] = defaultdict(list)
        self.markets: list[Market] = []
        self.couplings: list[list[tuple[Carrier, Value]]] = []
        """For each converter or store, what it gives (above 0) and takes, in proportion."""
        self.slacks: dict[Key, int] = {}
        """The variables that only an emergency calls for."""
        self.reserves_mw: dict[str, list[Value]] = {"up": [], "down": []}
        """What counts towards a reserve rule, as more or less electricity."""
        self.co2_price_per_t: Value = 0.0
        self.opens = self._input(("", "opens"))
        """1 at a step that does not follow on from the one before."""
        self.hours_left = self._input(HOURS_LEFT)
        """Of the day, after this step."""
        self.minute = self._input(MINUTE_OF_HOUR)
        self.ends_day = self._input(ENDS_DAY)
        self.probability = self._input(PROBABILITY)
        self.wary = False
        """Whether it keeps room to answer a sudden lull, although it takes its own course of the wind as known."""
        self.whole_hours: dict[Key, float] = {}
        """For a binary, how far into the later days it stays one."""
        self.absent: set[int] = set()

    @property
    def counts_reserve(self) -> bool:
        return self.wary or self.role in (Role.PLAN, Role.LATER)

    def input(self, owner: Named, name: str, *, report: bool = True) -> Expression:
        """A value that is known before the solve and may differ by step and scenario."""
        value = self._input((owner.name, name))
        return self.report(owner, name, value) if report else value

    def value(self, owner: Named, name: str, given: float | Profile) -> Value:
        """A key that takes a number or a series."""
        return self.input(owner, name) if isinstance(given, Profile) else given

    def premium(self, name: str) -> Expression:
        """What a slack weighs beyond its price, so that no market makes it pay. `weigh_slacks` fills it in."""
        return self._input(("", f"{name} premium"))

    def switch(self, owner: Named, name: str) -> Expression:
        """An input that brings in the variables and rows given `when` it. They are absent from the relaxation."""
        switch = self.input(owner, name, report=False)
        self.switches.append(switch.index)
        return switch

    def variable(
        self,
        owner: Named,
        name: str,
        lower: Value = 0.0,
        upper: Value = inf,
        *,
        integer: bool = False,
        when: Expression | None = None,
        report: bool = True,
    ) -> Expression:
        value = Expression({Term(self.first_variable + len(self.variables)): 1.0})
        low, high = Expression.of(lower), Expression.of(upper)
        if not high.is_known:
            if high.terms.get(Term()) != inf:
                self.require(owner, f"{name} limit", value <= high, when=when)
            high = Expression.of(inf)
        self.variables.append(Variable((owner.name, name), low, high, integer, None if when is None else when.index))
        return self.report(owner, name, value) if report and when is None else value

    def least_of(self, owner: Named, name: str, limits: Sequence[Value]) -> Expression:
        """Something that is wanted large, and may exceed none of the limits."""
        if len(limits) == 1:
            return Expression.of(limits[0])
        least = self.variable(owner, name, upper=limits[0], report=False)
        for number, limit in enumerate(limits[1:], start=2):
            self.require(owner, f"{name} limit {number}", least <= limit)
        return least

    def commit(self, owner: Named, name: str, upper: Value, lower: Value = 0.0, *, integer: bool = False) -> Expression:
        """A day-ahead decision: one variable for all scenarios, and a given in real time."""
        key = (owner.name, name)
        if self.ahead:
            self.commitments[key] = self.variable(owner, name, lower, upper, integer=integer)
        elif self.first:
            self.commitments[key] = self.first.commitments[key]
        elif self.role is Role.SCENARIO:  # a variable held at the given value, so that it has a reduced cost
            self.commitments[key] = self.variable(owner, name, self._input(key), self._input(key))
        else:
            self.commitments[key] = self._input(key)
        return self.report(owner, name, self.commitments[key])

    def previous(
        self, owner: Named, name: str, value: Expression, lower: float, upper: float, aimed: bool = True
    ) -> Expression:
        """Make a variable part of the carried state, and give its value one step before.

        Where a window or a horizon ends, each unit of it is `worth` something, and `kink` more below its `aim`.
        Plans have an aim for stored energy alone, and only if it is `aimed`.
        """
        parts = ("opening lower", "opening upper", "aim", "worth", "kink")
        low, high, aim, worth, kink = (self.input(owner, f"{name} {part}", report=False) for part in parts)
        follows = 1 - self.opens if self.role is Role.REAL else 0.0
        opening = self.variable(owner, f"opening {name}", low + lower * follows, high + upper * follows, report=False)
        self.states[owner.name, name] = Carried(value.index, opening.index, low.index, high.index, lower, upper)
        if self.role is Role.REAL or (aimed and name.endswith("_mwh") and self.role is not Role.BOUND):
            shortfall = self.variable(owner, f"{name} below aim", report=False)
            self.require(owner, f"{name} aim", value + shortfall >= aim)
            self.steer(kink * shortfall)
        self.weights.append(-worth * value)
        if self.role is not Role.REAL:
            return value.lagged(1) + opening
        # Real time runs on a ring of steps, so the link to the step before must be able to open anywhere.
        reach = (upper - lower) * self.opens
        self.require(owner, f"{name} carried", Relation(-reach, opening - value.lagged(1), reach))
        return opening

    def require(self, owner: Named, name: str, relation: Relation, *, when: Expression | None = None) -> None:
        lower, body, upper = Expression.of(relation.lower), relation.body, Expression.of(relation.upper)
        if not (lower.is_known and upper.is_known):
            self.require(owner, name, body >= lower, when=when)
            self.require(owner, name, body <= upper, when=when)
            return
        known = Expression({term: factor for term, factor in body.terms.items() if not term.variable})
        switch = None if when is None else when.index
        self.rows.append(Row((owner.name, name), lower - known, body - known, upper - known, switch))

    def report(self, owner: Named, name: str, value: Expression) -> Expression:
        self.reports[owner.name, name] = value
        return value

    def inject(self, carrier: Carrier, node: str, power_mw: Value) -> None:
        self.injections[carrier, node].append(power_mw)

    def feed(self, owner: Named, site: Site, quantity: str, sign: float = 1.0) -> None:
        """One of an asset's reported quantities enters a node."""
        self.inject(*site, sign * self.reports[owner.name, quantity])
        self.flows[owner.name, site[0]][owner.name, quantity] = sign

    def draw(self, owner: Named, site: Site, quantity: str) -> None:
        self.feed(owner, site, quantity, -1.0)

    def pay(self, sector: Carrier, component: str, per_hour: Value) -> None:
        """A booked cost."""
        self.costs[sector, component] += self.hours * per_hour

    def settle(self, sector: Carrier, component: str, per_hour: Value) -> None:
        """A cost at a price that is known only afterwards. It is booked, and nothing but hindsight acts on it."""
        self.pay(sector, component, per_hour)
        self.steer(-self.hours * per_hour)

    def pay_ahead(self, sector: Carrier, component: str, per_hour: Value) -> None:
        """A booked cost of commitments, due whatever the wind does."""
        if self.ahead:
            self.committed_costs[sector, component] += self.hours * per_hour

    def emit(self, owner: Named, sector: Carrier, factor: float | Profile | None, power_mw: Expression) -> Value:
        """Book the CO2 of a fuel or an import, if it has a `co2_t_per_mwh`. Gives its cost per MWh."""
        if factor is None:
            return 0.0
        t_per_mwh = self.value(owner, "co2_t_per_mwh", factor)
        self.pay(sector, "co2", self.co2_price_per_t * self.report(owner, "co2_t_per_h", t_per_mwh * power_mw))
        return self.co2_price_per_t * t_per_mwh

    def steer(self, weight: Value) -> None:
        """A term of the objective that is not booked."""
        if self.role is not Role.BOUND:
            self.weights.append(weight)

    def keep_only_commitments(self) -> None:
        """Above scenarios, the rest would be an operation that never happens: its costs cancel in eq. 1."""
        kept = {each.index for each in self.commitments.values()}
        self.absent = set(range(len(self.variables))) - {index - self.first_variable for index in kept}
        self.rows = [row for row in self.rows if all(term.variable in kept for term in row.body.terms)]
        for each in (self.costs, self.weights, self.states, self.switches, self.injections, self.slacks, self.markets):
            each.clear()
        self.laws.clear()

    def objective(self) -> Expression:
        return total([*self.costs.values(), *self.committed_costs.values(), *self.weights])
