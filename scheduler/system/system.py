"""The whole system."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import ModelWrapValidatorHandler, ValidationError, model_validator
from pydantic_core import InitErrorDetails, PydanticCustomError

from scheduler.system.assets import Demand, GasSource, GridConnection, Store, WindFarm
from scheduler.system.base import SOLE_NODE, Carrier, Positive, Problem, Profile, Strict, refuse
from scheduler.system.networks import ElectricityNetwork, GasNetwork, HeatNetwork, Network
from scheduler.system.references import reference_problems
from scheduler.system.units import Chp, ElectricBoiler, GasBoiler, Generator, HeatPump, PowerToGas, Unit

Key = tuple[str, str]
"""Names a quantity: (asset, branch or node; quantity with its unit), such as ("chp", "output_mw")."""

_NODE_KEYS: dict[str, dict[str, str | None]] = {
    "demands": {"node": None},
    "wind_farms": {"node": "electricity"},
    "chp": {"electricity_node": "electricity", "heat_node": "heat", "gas_node": "gas"},
    "power_to_gas": {"electricity_node": "electricity", "gas_node": "gas"},
    "generators": {"electricity_node": "electricity", "gas_node": "gas"},
    "gas_boilers": {"heat_node": "heat", "gas_node": "gas"},
    "heat_pumps": {"heat_node": "heat", "electricity_node": "electricity"},
    "electric_boilers": {"heat_node": "heat", "electricity_node": "electricity"},
    "grid_connections": {"node": "electricity"},
    "gas_sources": {"node": "gas"},
    "stores": {"node": None},
}


class System(Strict):
    """A coupled electricity, gas and heat system. Every part is optional."""

    electricity: ElectricityNetwork = ElectricityNetwork()
    """The power grid."""
    gas: GasNetwork = GasNetwork()
    """The gas network."""
    heat: HeatNetwork = HeatNetwork()
    """The district-heating network."""
    demands: tuple[Demand, ...] = ()
    """Demands of any carrier."""
    wind_farms: tuple[WindFarm, ...] = ()
    """Wind farms."""
    chp: tuple[Chp, ...] = ()
    """Combined heat and power units."""
    power_to_gas: tuple[PowerToGas, ...] = ()
    """Power-to-gas units."""
    generators: tuple[Generator, ...] = ()
    """Generators, gas-fired or with a fuel of their own."""
    gas_boilers: tuple[GasBoiler, ...] = ()
    """Gas boilers."""
    heat_pumps: tuple[HeatPump, ...] = ()
    """Heat pumps."""
    electric_boilers: tuple[ElectricBoiler, ...] = ()
    """Electric boilers."""
    grid_connections: tuple[GridConnection, ...] = ()
    """Connections to an outside power grid."""
    gas_sources: tuple[GasSource, ...] = ()
    """Supplies of gas."""
    stores: tuple[Store, ...] = ()
    """Stores of any carrier, batteries included."""
    breach_cost_per_mwh: Positive = 1200.0
    """Booked for output outside a unit's day-ahead commitments. Real time breaches them only where it has no other
    answer, whatever this price."""

    @property
    def units(self) -> tuple[Unit, ...]:
        return (
            *self.chp,
            *self.power_to_gas,
            *self.generators,
            *self.gas_boilers,
            *self.heat_pumps,
            *self.electric_boilers,
        )

    def network(self, carrier: Carrier) -> Network:
        return getattr(self, carrier)

    def node_names(self, carrier: Carrier) -> tuple[str, ...]:
        return tuple(node.name for node in getattr(self, carrier).nodes) or (SOLE_NODE,)

    def profiles(self) -> dict[Key, Profile]:
        """Every value that the config gives over time."""
        parts: tuple[Any, ...] = (*self.demands, *self.gas_sources, *self.grid_connections, *self.heat.nodes)
        return {(part.name, key): value for part in parts for key, value in part if isinstance(value, Profile)}

    def heat_roles(self) -> dict[str, str]:
        """Each heat node's role, with the defaults filled in."""
        arriving = {pipe.to_node for pipe in self.heat.pipes}
        leaving = {pipe.from_node for pipe in self.heat.pipes}
        producing, using = self._heat_sites()

        def default(name: str) -> str:
            if name not in arriving or (name in leaving and name in producing):
                return "source"
            return "load" if name not in leaving or name in using else "junction"

        return {node.name: node.role or default(node.name) for node in self.heat.nodes}

    def _heat_sites(self) -> tuple[set[str], set[str]]:
        producing = {node for unit in self.units if (node := getattr(unit, "heat_node", None))}
        users: list[Demand | Store] = [*self.demands, *self.stores]
        return producing, {asset.node for asset in users if asset.carrier == "heat"}

    def _heat_problems(self) -> list[Problem]:
        arriving = {pipe.to_node for pipe in self.heat.pipes}
        leaving = {pipe.from_node for pipe in self.heat.pipes}
        occupied = set.union(*self._heat_sites())
        problems: list[Problem] = []
        for index, (name, role) in enumerate(self.heat_roles().items()):
            place = ("heat", "nodes", index, "role")
            if name not in arriving | leaving:
                continue  # an island of one node needs no water
            if role == "junction" and name in occupied:
                problems.append((place, "a junction cannot have assets; make it a source or a load"))
            elif role != "source" and name not in arriving:
                problems.append((place, "no pipe brings supply water here; make it a source, or turn a pipe round"))
            elif role != "load" and name not in leaving:
                problems.append((place, "no pipe takes supply water away; make it a load, or turn a pipe round"))
        return problems

    @model_validator(mode="wrap")
    @classmethod
    def _report_everything_at_once(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        between_parts = reference_problems(data, _NODE_KEYS) if isinstance(data, Mapping) else []
        try:
            system = validate(data)
        except ValidationError as error:
            found = [(each["type"], each["loc"], each["msg"], each["input"]) for each in error.errors()]
            found += [("problem", place, text, None) for place, text in between_parts]
            details = [
                InitErrorDetails(type=PydanticCustomError(kind, "{text}", {"text": text}), loc=place, input=value)
                for kind, place, text, value in found
            ]
            raise ValidationError.from_exception_data("config", details) from None
        refuse(between_parts or system._heat_problems())
        return system
