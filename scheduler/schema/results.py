"""What goes into a solve and what comes out of it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduler.schema.base import Key

Array = NDArray[np.float64]

State = Mapping[Key, float]
"""What one step hands to the next: store levels, shifted demand, ramp-limited outputs, and hours on or off."""

Costs = Mapping[tuple[str, str], float]
"""Money by (sector, component)."""


class Table(Mapping[Key, Array]):
    """Read-only series of equal length, one per quantity."""

    def __init__(self, columns: Sequence[Key], matrix: Array) -> None:
        """`matrix` has a row per step and a column per key."""
        self.columns = tuple(columns)
        self.matrix = matrix
        self.matrix.flags.writeable = False
        self._index = {key: index for index, key in enumerate(self.columns)}

    @classmethod
    def of(cls, series: Mapping[Key, Array]) -> "Table":
        return cls(list(series), np.column_stack(list(series.values())).astype(float))

    def __getitem__(self, key: Key) -> Array:
        return self.matrix[:, self._index[key]]

    def __iter__(self) -> Iterator[Key]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)

    def __eq__(self, other: object) -> bool:
        same_shape = isinstance(other, Table) and self.columns == other.columns
        return same_shape and np.array_equal(self.matrix, other.matrix, equal_nan=True)  # type: ignore[attr-defined]


def repeated(table: Table, steps: int) -> Table:
    """Its rows over and over, to that length."""
    return Table(table.columns, table.matrix[np.arange(steps) % len(table.matrix)])


def joined(first: Table, second: Table) -> Table:
    """One after the other. The second has at least the columns of the first."""
    columns = [second._index[key] for key in first.columns]
    return Table(first.columns, np.vstack([first.matrix, second.matrix[:, columns]]))


@dataclass(frozen=True)
class Scenarios:
    """Trajectories that the uncertain inputs may take."""

    series: Mapping[Key, Array]
    """For each uncertain input, a row of steps per scenario."""
    probabilities: Array

    def __post_init__(self) -> None:
        probabilities = np.asarray(self.probabilities)
        if probabilities.ndim != 1 or (probabilities < 0).any() or not np.isclose(probabilities.sum(), 1.0):
            raise ValueError("scenario probabilities must be a row of numbers that are 0 or more and add up to 1")
        for key, values in self.series.items():
            if np.shape(values)[:-1] != probabilities.shape:
                raise ValueError(f"{key} needs a row for each of the {len(probabilities)} scenarios")


@dataclass(frozen=True)
class Reserve:
    """What a plan on one forecast holds back at each step, as more (up) or less (down) electricity."""

    up_mw: Array
    down_mw: Array
    up_shortfall_cost_per_mw_h: float | None = None
    """The most that the plan pays to hold it. Default: half the value of lost load."""
    down_shortfall_cost_per_mw_h: float | None = None
    """Default: half the highest spill cost."""


class Later(NamedTuple):
    """What a plan sees of the days after its own."""

    inputs: Table
    hours_left: Array
    """Of its own day, after each step."""
    reserve_up_mw: Array
    """What a plan that hedges holds against the errors of the extended forecast."""


@dataclass(frozen=True)
class Curves:
    """A grid connection's bids, with a row for each step. The steps of one bid period have the same row."""

    prices_per_mwh: Array
    """Rising along each row."""
    net_mw: Array
    """Bought, or sold if below 0, at up to each price; the one further column holds above the last. It never rises."""

    def __post_init__(self) -> None:
        prices, net = np.asarray(self.prices_per_mwh), np.asarray(self.net_mw)
        if prices.ndim != 2 or net.shape != (len(prices), prices.shape[1] + 1):
            raise ValueError("curves need a row for each step, and one more quantity than prices in each")
        if (
            not np.isfinite(np.hstack([prices, net])).all()
            or (np.diff(prices) < 0).any()
            or (np.diff(net) > 1e-7).any()
        ):
            raise ValueError(
                "along each row of curves, the prices must be numbers that rise, and the quantities must not"
            )


@dataclass(frozen=True)
class Risk:
    """Minimise (1 - weight) x expected cost + weight x CVaR, the mean cost of the outcomes beyond `level`."""

    weight: float
    level: float = 0.95

    def __post_init__(self) -> None:
        # At a weight of 1, nothing would make the scenarios outside the tail run well.
        if not (0 <= self.weight < 1 and 0 <= self.level < 1):
            raise ValueError(f"risk weight and level must be from 0 to below 1, not {self.weight} and {self.level}")


@dataclass(frozen=True)
class SolveStats:
    """How one solve, or the sum of several, ended."""

    short_of_optimal: int = 0
    """Solves that a limit stopped with a feasible answer."""
    gap: float = 0.0
    """Largest relative distance to the proven bound."""
    solver_seconds: float = 0.0
    solver_calls: int = 0
    cut_gap: float = 0.0
    """Largest relative distance from a solution with gas cuts to the relaxation that it started from."""

    def __add__(self, other: "SolveStats") -> "SolveStats":
        return SolveStats(
            self.short_of_optimal + other.short_of_optimal,
            max(self.gap, other.gap),
            self.solver_seconds + other.solver_seconds,
            self.solver_calls + other.solver_calls,
            max(self.cut_gap, other.cut_gap),
        )


@dataclass(frozen=True)
class Schedule:
    """One day's plan."""

    commitments: Table
    """What is decided day-ahead and binds real time."""
    expected: Table
    """The planned operation; with scenarios, its probability-weighted mean."""
    prices: Table
    """The expected cost of one more MWh of demand, at each node that has a balance."""
    committed_costs: Costs
    """What the commitments cost, whatever the wind does."""
    expected_costs: Costs
    """The whole planned cost of the day, commitments included."""
    objective: float
    """What was minimised: the planned cost, that of the later days, the penalties and the terminal values."""
    stats: SolveStats
    outlook: Table | None = None
    """The forecast of the uncertain inputs and percentiles of the wind's draws, where a backtest has kept them."""
    guide: Table | None = None
    """For real time: the lowest and highest marginal value of each state, before each step and after the last."""
    later: Table | None = None
    """The planned operation of the later days, which binds nothing. Only `morrow schedule` keeps it."""
    bids: Table | None = None
    """The curves of each grid connection that bids: `bid_0_mw`, `bid_0_price_per_mwh`, `bid_1_mw` and so on."""

    @property
    def expected_cost(self) -> float:
        return sum(self.expected_costs.values())


@dataclass(frozen=True)
class Dispatch:
    """One day as it happened."""

    values: Table
    """Every quantity at every step, the commitments included."""
    costs: Costs
    """The day's realised cost, commitments included."""
    opening: State
    closing: State
    stats: SolveStats
    causes: Mapping[Key, tuple[str, ...]] = field(default_factory=dict)
    """For each kind of unserved or dumped energy: the node where it peaked, and the limits that were in the way."""
