"""`paper` as one PyPSA network, solved window by window.

Gas pressures, the stores' binaries and a unit's trip are left out, in PyPSA's favour. Where one of them mattered,
the objectives would differ.
"""

import logging
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from math import exp
from typing import Any

import numpy as np
import pandas as pd
import pypsa
import xarray as xr
from linopy import LinopySemanticsWarning

from scheduler.assets.unit import Unit
from scheduler.schema.base import Key
from scheduler.schema.results import Array, State
from scheduler.system.system import System

pypsa.options.general.allow_network_requests = False
warnings.filterwarnings("ignore", category=LinopySemanticsWarning)  # about PyPSA's own code
for _library in ("pypsa", "linopy"):
    logging.getLogger(_library).setLevel(logging.ERROR)

AMPLE_MW = 100.0
BREACH_OVER_SLACK = 5.0
TIE_BREAK_PER_MWH = 1e-4  # on a plan's moves off its schedule


@dataclass(frozen=True)
class Window:
    first_hour: int
    inputs: Mapping[Key, Array]
    """Demands and wind, and in real time the schedules."""
    opening: State
    values: Mapping[Key, Array]
    """For each state, a row per hour: its target, and its marginal value above and below that."""
    day_ahead: bool


class PypsaModel:
    def __init__(self, system: System, hours: int) -> None:
        self.system = system
        self.network = pypsa.Network()
        self._real_time_only: list[str] = []
        self._output_per_intake: dict[str, float] = {}
        self._max_mw: dict[str, float] = {}
        self.network.set_snapshots(range(-1, hours))  # a ramp starts from the snapshot before its window
        self._add_networks()
        self._add_assets()
        self._add_units()
        self._add_heat_circuit()

    def solve(self, window: Window) -> float:
        """The window's optimal objective."""
        n = self.network
        system = self.system
        hours = pd.RangeIndex(
            window.first_hour, window.first_hour + len(next(iter(window.inputs.values()))), name="snapshot"
        )
        upper = n.generators_t.p_max_pu
        lower = n.generators_t.p_min_pu
        for demand in system.demands:
            demand_mw = window.inputs[demand.name, "demand_mw"]
            n.loads_t.p_set.loc[hours, demand.name] = upper.loc[hours, f"{demand.name} unserved"] = demand_mw
        all_spilt = 0.0  # wind that is used earns its spill cost back
        for farm in system.wind_farms:
            upper.loc[hours, farm.name] = available_mw = window.inputs[farm.name, "available_mw"]
            all_spilt += farm.spill_cost_per_mwh * available_mw.sum()
        for unit in system.units:
            name = f"{unit.name} scheduled"
            fixed_mw = window.inputs.get((unit.name, "scheduled_mw"))
            lower.loc[hours, name], upper.loc[hours, name] = (
                (0.0, self._max_mw[unit.name]) if window.day_ahead else (fixed_mw, fixed_mw)
            )
            n.generators.loc[name, "marginal_cost"] = unit.cost_per_mwh if window.day_ahead else 0.0
            for way in ("up", "down"):
                price = getattr(unit.regulation, f"{way}_cost_per_mwh")
                n.generators.loc[f"{unit.name} {way}", "marginal_cost"] = price + TIE_BREAK_PER_MWH * window.day_ahead
            if (unit.name, "output_mw") in window.opening:
                intake_mw = window.opening[unit.name, "output_mw"] / self._output_per_intake[unit.name]
                n.links_t.p0.loc[window.first_hour - 1, unit.name] = intake_mw
        n.generators.loc[self._real_time_only, "p_max_pu"] = 0.0 if window.day_ahead else 1.0
        n.stores["e_initial"] = [window.opening[name, "level_mwh"] for name in n.stores.index]
        status = n.optimize(
            snapshots=hours,
            extra_functionality=partial(self._add_temperatures_and_values, window.values),
            solver_name="highs",
            solver_options={"threads": 1},
            io_api="direct",
            log_to_console=False,
            include_objective_constant=False,
        )
        assert status == ("ok", "optimal"), status
        assert n.objective is not None
        return n.objective + all_spilt

    def _add_networks(self) -> None:
        add = self.network.add
        system = self.system
        add("Bus", [node.name for each in (system.electricity, system.gas, system.heat) for node in each.nodes])
        for line in system.electricity.lines:
            add("Line", line.name, bus0=line.from_node, bus1=line.to_node, x=line.reactance_pu, s_nom=line.max_mw)
        for pipe in system.gas.pipes:
            add("Link", pipe.name, bus0=pipe.from_node, bus1=pipe.to_node, p_nom=pipe.max_mw, p_min_pu=-1)
        for each in system.gas.compressors:
            drawn = 1 + each.fuel_share
            add(
                "Link",
                each.name,
                bus0=each.from_node,
                bus1=each.to_node,
                p_nom=each.max_mw * drawn,
                efficiency=1 / drawn,
            )

    def _add_assets(self) -> None:
        add = self.network.add
        system = self.system
        for demand in system.demands:
            add("Load", demand.name, bus=demand.node, p_set=self._zeros())
            price = system.network(demand.carrier).unserved_cost_per_mwh
            self._generator(f"{demand.name} unserved", demand.node, price, 1.0, p_max_pu=self._zeros())
        for farm in system.wind_farms:
            self._generator(farm.name, farm.node, -farm.spill_cost_per_mwh, 1.0, p_max_pu=self._zeros())
        for source in system.gas_sources:
            self._generator(source.name, source.node, source.price_per_mwh.constant, source.max_mw)
        for store in system.stores:
            name = store.name
            node = store.node
            add("Bus", name)
            add("Store", name, bus=name, e_nom=store.max_mwh, e_min_pu=store.min_mwh / store.max_mwh)
            add(
                "Link",
                f"{name} in",
                bus0=node,
                bus1=name,
                p_nom=store.charge_mw,
                marginal_cost=store.charge_cost_per_mwh,
            )
            cost = store.discharge_cost_per_mwh
            add("Link", f"{name} out", bus0=name, bus1=node, p_nom=store.discharge_mw, marginal_cost=cost)

    def _add_units(self) -> None:
        (chp,) = self.system.chp
        (p2g,) = self.system.power_to_gas
        electric = chp.electric_efficiency
        heat = chp.heat_efficiency
        fuel_mw = min(chp.max_mw / electric, (chp.heat_max_mw or np.inf) / heat)
        self._add_unit(
            chp,
            chp.gas_node,
            {chp.electricity_node: electric, chp.heat_node: heat},
            p_nom=fuel_mw,
            marginal_cost=chp.heat_cost_per_mwh * heat,
            ramp_limit_up=(chp.ramp_up_mw_per_h or np.nan) / electric / fuel_mw,
            ramp_limit_down=(chp.ramp_down_mw_per_h or np.nan) / electric / fuel_mw,
        )
        self._add_unit(p2g, p2g.electricity_node, {p2g.gas_node: p2g.efficiency}, p_nom=p2g.max_mw / p2g.efficiency)
        self.network.links_t.p0 = pd.DataFrame(0.0, self.network.snapshots, self.network.links.index)

    def _add_unit(self, unit: Unit, intake: str, outputs: dict[str, float], **link: Any) -> None:
        """The main output is first. A copy of it goes to a bus of its own, to be split into schedule and regulation."""
        (main_bus, efficiency), *_ = outputs.items()
        name = unit.name
        terms = unit.regulation
        slack_price = self.system.electricity.unserved_cost_per_mwh
        assert terms
        self._output_per_intake[name] = efficiency
        self._max_mw[name] = efficiency * link["p_nom"]
        self.network.add("Bus", name)
        ports: dict[str, Any] = {}
        for number, (bus, share) in enumerate((outputs | {name: efficiency}).items(), 1):
            ports |= {f"bus{number}": bus, "efficiency" if number == 1 else f"efficiency{number}": share}
        self.network.add("Link", name, bus0=intake, **ports, **link)
        self._generator(f"{name} scheduled", name, 0.0, 1.0, sign=-1, p_min_pu=self._zeros(), p_max_pu=self._zeros())
        breach = BREACH_OVER_SLACK * slack_price * (1 + sum(outputs.values())) / efficiency
        for part, bus, price, limit_mw, sign in (
            ("up", name, terms.up_cost_per_mwh, terms.up_max_mw, -1),
            ("down", name, terms.down_cost_per_mwh, terms.down_max_mw, 1),
            ("over", name, breach + max(terms.up_cost_per_mwh, 0), AMPLE_MW, -1),
            ("under", name, breach + max(terms.down_cost_per_mwh, 0), AMPLE_MW, 1),
            ("dumped", main_bus, slack_price, AMPLE_MW, -1),
        ):
            self._generator(f"{name} {part}", bus, price, limit_mw, sign=sign)
        self._real_time_only += [f"{name} over", f"{name} under"]

    def _add_heat_circuit(self) -> None:
        """A chain of pipes from one source at fixed flows, as matrices over the temperatures above the ground's."""
        heat = self.system.heat
        source, *loads = nodes = [node.name for node in heat.nodes]
        drawn = {node.name: node.flow_kg_s.constant or 0.0 for node in heat.nodes if node.flow_kg_s}
        arriving = {name: sum(drawn.get(each, 0.0) for each in nodes[at:]) for at, name in enumerate(nodes)}
        capacity = heat.water_heat_capacity_j_per_kg_k
        returning = (heat.return_min_c, heat.return_max_c or heat.supply_max_c)
        limits = {f"{name} supply": (heat.supply_min_c, heat.supply_max_c) for name in nodes}
        limits |= {f"{name} return": returning for name in nodes} | {pipe.name: returning for pipe in heat.pipes}
        limits |= {f"{name} outlet": (heat.exchanger_min_c or heat.return_min_c, heat.supply_max_c) for name in loads}

        mixing = {name: {f"{name} return": -arriving[name]} for name in nodes}
        given = {source: {f"{source} supply": -arriving[source], f"{source} return": arriving[source]}}
        for name in loads:
            mixing[name][f"{name} outlet"] = drawn[name]
            given[name] = {f"{name} supply": drawn[name], f"{name} outlet": -drawn[name]}
        losses = []
        for pipe in heat.pipes:
            start, end = pipe.from_node, pipe.to_node
            per_m = pipe.loss_w_per_m_k / (capacity * arriving[end])
            losses.append({f"{end} supply": -1, f"{start} supply": exp(-per_m * pipe.length_m)})
            losses.append({pipe.name: -1, f"{end} return": exp(-per_m * (pipe.return_length_m or pipe.length_m))})
            mixing[start][pipe.name] = arriving[end]

        def matrix(rows: list[dict[str, float]], **index: Any) -> xr.DataArray:
            values = [[row.get(point, 0.0) for point in limits] for row in rows]
            return xr.DataArray(values, coords=index | {"point": list(limits)}, dims=[*index, "point"])

        self._exchangers = [f"{name} exchanger" for name in nodes]
        self._laws = matrix([*losses, *mixing.values()], law=range(len(losses) + len(mixing)))
        self._exchange_mw = matrix(list(given.values()), name=self._exchangers) * capacity / 1e6
        self._limits = pd.DataFrame(limits, index=["low", "high"]).T.rename_axis("point") - heat.ground_c
        self._generator("pipe losses unserved", source, heat.unserved_cost_per_mwh)
        for name in nodes:
            self._generator(f"{name} exchanger", name, 0.0, p_min_pu=-1)
            self._generator(f"{name} dumped", name, heat.unserved_cost_per_mwh, sign=-1)

    def _add_temperatures_and_values(self, values: Mapping[Key, Array], n: pypsa.Network, hours: pd.Index) -> None:
        model = n.model
        low, high = (xr.DataArray(self._limits[end]).expand_dims(snapshot=hours) for end in ("low", "high"))
        warmth = model.add_variables(low, high, name="warmth")
        model.add_constraints((warmth * self._laws).sum("point") == 0, name="heat_laws")
        exchanged = model["Generator-p"].sel(name=self._exchangers)
        model.add_constraints((warmth * self._exchange_mw).sum("point") - exchanged == 0, name="exchangers")
        objective = model.objective.expression
        for (name, quantity), rows in values.items():
            target, above, below = (xr.DataArray(each, coords=[hours]) for each in rows.T)
            if quantity == "level_mwh":
                state = 1.0 * model["Store-e"].sel(name=name, drop=True)
            else:
                state = self._output_per_intake[name] * model["Link-p"].sel(name=name, drop=True)
            shortfall = model.add_variables(lower=0, coords=[hours], name=f"{name} shortfall")
            model.add_constraints(state + shortfall >= target, name=f"{name} target")
            objective += (shortfall * (below - above) - state * above).sum()
        model.add_objective(objective, overwrite=True)

    def _generator(self, name: str, bus: str, price: float | None, mw: float | None = AMPLE_MW, **keys: Any) -> None:
        self.network.add("Generator", name, bus=bus, marginal_cost=price, p_nom=mw, **keys)

    def _zeros(self) -> pd.Series:
        return pd.Series(0.0, self.network.snapshots)
