"""Waste heat."""

from typing import Annotated, ClassVar

from scheduler.algebra.stage import Stage
from scheduler.assets.asset import Asset
from scheduler.schema.base import SOLE_NODE, AtHeat, Site
from scheduler.schema.series import Cost, Measure, Profile, SeriesSpec


class WasteHeat(Asset):
    """Heat from outside that must be taken. What nothing can use is dumped."""

    title: ClassVar[str] = "Waste heat"
    heading: ClassVar[str | None] = "supply"
    produces: ClassVar[bool] = True

    node: AtHeat = SOLE_NODE
    supply_mw: Annotated[Profile, Measure("MW", minimum=0.0, supplies=1, known="measured")]
    """Delivered over time."""
    price_per_mwh: Cost = 0.0
    """Paid for all of it."""

    def series(self) -> dict[str, SeriesSpec]:
        return {key: each._replace(carrier="heat") for key, each in super().series().items()}

    def add_to(self, stage: Stage) -> None:
        site: Site = ("heat", self.node)
        supply = stage.input(self, "supply_mw")
        stage.feed(self, site, "supply_mw")
        stage.pay("heat", "supply", stage.value(self, "price_per_mwh", self.price_per_mwh) * supply)
        stage.surplus_nodes.add(site)
        stage.supply_mw[site].append(supply)
