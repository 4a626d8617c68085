"""The keys that all units share, and what a kind of unit tells about itself."""

from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

from scheduler.algebra.expression import Expression, Value
from scheduler.algebra.stage import NO_LIMIT_MW, Stage
from scheduler.assets.asset import Asset
from scheduler.assets.commitment import Commitment
from scheduler.assets.regulation import Regulation
from scheduler.schema.base import At, Carrier, ConfigProblem, NonNegative, Positive, Site, marked, out_of_order
from scheduler.schema.series import Cost, Limit, Measure, Outage, Profile, SeriesSpec, highest


class Port(NamedTuple):
    """A connection that gives, or takes, `per_output` MW for each MW of the unit's main output."""

    quantity: str
    site: Site
    gives: bool
    per_output: Value = 1.0


class UnitSpec(Asset):
    """What all units share. Limits and costs refer to the unit's main output."""

    produces: ClassVar[bool] = True
    limit_keys: ClassVar[tuple[str, ...]] = ("max_mw",)
    sector: ClassVar[Carrier]

    max_mw: Limit
    """Maximum output. Where it is 0 or below `min_mw`, the unit is out."""
    outages: tuple[Outage, ...] = ()
    """When it cannot run, such as `[2025-07-01..2025-07-21]`."""
    min_mw: NonNegative = 0.0
    """Minimum output while running."""
    cost_per_mwh: Cost = 0.0
    """Cost of output, besides what the unit draws from the networks."""
    ramp_up_mw_per_h: Positive | None = None
    """Fastest rise of output. Default: no limit."""
    ramp_down_mw_per_h: Positive | None = None
    """Fastest fall of output. Default: no limit."""
    opening_mw: NonNegative | None = None
    """Output in the step before the run. Default: the first step is free of ramp limits."""
    regulation: Regulation | None = None
    """Binds the unit to a day-ahead schedule. Without it, the unit moves freely in real time."""
    commitment: Commitment | None = None
    """Lets the unit be switched off. Without it, the unit always runs, at `min_mw` or more."""

    def problems(self) -> list[ConfigProblem]:
        found = []
        if self.max_mw:
            found += out_of_order(self, "min_mw", "max_mw")
            found += out_of_order(self, "opening_mw", "max_mw")
        if isinstance(self.max_mw, Profile) and 0 < self.peak_mw < self.min_mw:
            found.append((("min_mw",), "is above every value of max_mw; lower the one or raise the other"))
        if self.commitment and self.commitment.opening_on is False and self.opening_mw:
            found.append((("commitment", "opening_on"), "is false, but opening_mw is above 0; change one of them"))
        if (terms := self.regulation) and not isinstance(cost := self.cost_per_mwh, Profile):
            up = cost if terms.up_cost_per_mwh is None else terms.up_cost_per_mwh
            down = -cost if terms.down_cost_per_mwh is None else terms.down_cost_per_mwh
            if not isinstance(up, Profile) and not isinstance(down, Profile) and up + down < 0:
                text = "refunds more than moving up costs, so doing both would earn money; make the refund smaller"
                found.append((("regulation", "down_cost_per_mwh"), text))
        return found

    def ports(self, stage: Stage) -> list[Port]:
        """What it gives to the networks and takes from them, the main output first (Turk et al., eqs. 53-58)."""
        raise NotImplementedError

    def limits_mw(self, value: Callable[[str], Any]) -> tuple[Any, Any]:
        """The minimum and maximum output, from the numbers or arrays of `limit_keys`."""
        return self.min_mw, value("max_mw")

    def diverted_mw(self, stage: Stage) -> Value:
        """Main output that is given up for another, and still counts towards its limits and its fuel."""
        return 0.0

    def by_product_cost_per_mwh(self, stage: Stage) -> Value:
        """For each MWh of the main output."""
        return 0.0

    def flow_mw(self, stage: Stage, port: Port, load_mw: Expression) -> Expression:
        return port.per_output * load_mw

    def value(self, stage: Stage, key: str) -> Value:
        return stage.input(self, key) if key in self.series() else getattr(self, key)

    def series(self) -> dict[str, SeriesSpec]:
        found = super().series()
        if self.outages:
            profile = self.max_mw if isinstance(self.max_mw, Profile) else Profile(constant=self.max_mw)
            found["max_mw"] = SeriesSpec(profile, marked(UnitSpec, Measure)["max_mw"], outages=self.outages)
        return found

    @property
    def peak_mw(self) -> float:
        return highest(self.max_mw, NO_LIMIT_MW)

    @property
    def cost_component(self) -> str:
        return "operation"

    @property
    def ramps(self) -> bool:
        return bool(self.ramp_up_mw_per_h or self.ramp_down_mw_per_h)

    @property
    def has_power_port(self) -> bool:
        return any(at.carrier == "electricity" for at in marked(type(self), At).values())

    @property
    def may_be_out(self) -> bool:
        """Whether its limits change over time."""
        return not self.series().keys().isdisjoint(self.limit_keys)
