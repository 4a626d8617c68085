"""A small three-carrier system, and a valid dispatch of three half hours worked out by hand.

Grid: a triangle of buses a, b, c.  Gas: well -pipe-> mid -compressor-> town.
Heat: plant -trunk-> fork, which feeds the loads east and west; `shed` has no pipes.
"""

from dataclasses import dataclass

import numpy as np

from scheduler.checker import Checker
from scheduler.schema.results import Dispatch, SolveStats, Table
from scheduler.schema.settings import SolverSettings
from scheduler.system.system import System

INPUTS = ("demand_mw", "available_mw", "price_per_mwh")
WATER_MW_PER_KG_S_K = 0.004


def branch(name, start, end, **keys):
    return {"name": name, "from_node": start, "to_node": end, **keys}


def description():
    insulated = {"loss_w_per_m_k": 0.4, "max_flow_kg_s": 60}
    return {
        "electricity": {
            "nodes": ["a", "b", "c"],
            "lines": [
                branch("ab", "a", "b"),
                branch("bc", "b", "c", max_mw=8),
                branch("ca", "c", "a", reactance_pu=2, max_mw=6),
            ],
            "unserved_cost_per_mwh": 1000,
        },
        "gas": {
            "nodes": ["well", "mid", {"name": "town", "max_pressure_mpa": 7}],
            "pipes": [branch("feeder", "well", "mid", resistance_mpa2_per_mw2=0.01, max_mw=40)],
            "compressors": [branch("booster", "mid", "town", max_mw=30, min_ratio=1.1, max_ratio=1.5, fuel_share=0.02)],
            "min_pressure_mpa": 2,
            "max_pressure_mpa": 6,
            "flow_law": "exact",
        },
        "heat": {
            "nodes": ["plant", "fork", "east", "west", "shed"],
            "pipes": [
                branch("trunk", "plant", "fork", length_m=1000, return_length_m=1500, **insulated),
                branch("to_east", "fork", "east", length_m=500, **insulated),
                branch("to_west", "fork", "west", length_m=800, **insulated),
            ],
            "water_heat_capacity_j_per_kg_k": 4000,
            "return_max_c": 80,
            "exchanger_min_c": 25,
            "dumped_cost_per_mwh": 10,
        },
        "demands": [
            {"name": name, "carrier": carrier, "node": node, "demand_mw": 1}
            for name, carrier, node in [
                ("city", "electricity", "c"),
                ("cookers", "gas", "town"),
                ("school", "heat", "east"),
                ("flats", "heat", "west"),
                ("barn", "heat", "shed"),
            ]
        ],
        "wind_farms": [{"name": "farm", "node": "b", "capacity_mw": 10, "spill_cost_per_mwh": 4}],
        "gas_sources": [{"name": "import", "node": "well", "min_mw": 1, "max_mw": 35, "price_per_mwh": 1}],
        "chp": [
            {"name": "chp", "electricity_node": "a", "heat_node": "plant", "gas_node": "town"}
            | {"electric_efficiency": 0.4, "heat_efficiency": 0.5, "min_mw": 4.5, "max_mw": 9}
            | {"heat_min_mw": 6, "heat_max_mw": 11, "cost_per_mwh": 10, "heat_cost_per_mwh": 2}
            | {"ramp_up_mw_per_h": 4, "ramp_down_mw_per_h": 6}
            | {"regulation": {"up_cost_per_mwh": 15, "up_max_mw": 1.5, "down_max_mw": 1}}
        ],
        "power_to_gas": [
            {"name": "p2g", "electricity_node": "b", "gas_node": "town"}
            | {"efficiency": 0.5, "min_mw": 0.25, "max_mw": 2, "cost_per_mwh": 3}
        ],
        "stores": [
            {"name": "cavern", "carrier": "gas", "node": "town", "stock_value_per_mwh": 20}
            | {"min_mwh": 1, "max_mwh": 10, "opening_mwh": 5, "charge_mw": 3, "discharge_mw": 4}
            | {"charge_efficiency": 0.9, "discharge_efficiency": 0.8}
            | {"charge_cost_per_mwh": 1, "discharge_cost_per_mwh": 2}
        ],
        "breach_cost_per_mwh": 500,
    }


def _assets():
    return {
        "chp": {"output_mw": [6, 8, 4], "heat_mw": [7.5, 10, 5], "fuel_mw": [15, 20, 10], "trip_mw": [0, 0, 1]}
        | {"scheduled_mw": [6, 6, 6], "up_mw": [0, 1.5, 0], "down_mw": [0, 0, 1]}
        | {"over_mw": [0, 0.5, 0], "under_mw": [0, 0, 1]},
        "p2g": {"output_mw": [1, 0.5, 1], "power_mw": [2, 1, 2], "over_mw": [0, 0, 0], "under_mw": [0, 0, 0]},
        "farm": {"available_mw": [4, 1, 8], "output_mw": [4, 1, 6], "spill_mw": [0, 0, 2]},
        "cavern": {"charge_mw": [2, 0, 0], "discharge_mw": [0, 1.6, 0], "level_mwh": [5.9, 4.9, 4.9]},
    }


def _grid():
    # Net injections at (a, b): (6, 2), (8, 0), (4, 4). Round the loop, ab + bc + 2 ca = 0.
    return {
        "city": {"demand_mw": [8, 9, 8]},
        "c": {"electricity_unserved_mw": [0, 1, 0]},
        "ab": {"flow_mw": [2.5, 4, 1]},
        "bc": {"flow_mw": [4.5, 4, 5]},
        "ca": {"flow_mw": [-3.5, -4, -3]},
    }


def _gas():
    bought = np.array([20.4, 25.5, 10.2])
    return {
        "cookers": {"demand_mw": [4, 7.1, 1]},
        "booster": {"flow_mw": [20, 25, 10], "fuel_mw": [0.4, 0.5, 0.2]},
        "feeder": {"flow_mw": bought},
        "import": {"supply_mw": bought, "price_per_mwh": [20, 30, 10]},
        "well": {"pressure_mpa": np.sqrt(16 + 0.01 * bought**2)},
        "mid": {"pressure_mpa": [4, 4, 4]},
        "town": {"pressure_mpa": [5, 5, 5]},
    }


def _heat():
    """Follows the water from the plant at 90 C and back. The plant dumps the heat that the water does not take."""

    def cooled(inlet_c, length_m, flow_kg_s):
        return 10 + (inlet_c - 10) * np.exp(-0.4 * length_m / (4000 * flow_kg_s))

    parts = {"barn": {"demand_mw": [0.2, 0, 0]}, "shed": {"heat_unserved_mw": [0.2, 0, 0]}}
    fork_c, returned = cooled(90, 1000, 30), 0
    for node, user, length_m, flow, demand in [
        ("east", "school", 500, 20, [3, 4, 2]),
        ("west", "flats", 800, 10, [2, 1, 1]),
    ]:
        supply_c = cooled(fork_c, length_m, flow)
        return_c = supply_c - np.array(demand) / (WATER_MW_PER_KG_S_K * flow)
        back_c = cooled(return_c, length_m, flow)
        returned += flow * back_c
        parts[user] = {"demand_mw": demand}
        parts[f"to_{node}"] = {"flow_kg_s": flow, "supply_outlet_c": supply_c, "return_outlet_c": back_c}
        parts[node] = {"supply_c": supply_c, "return_c": return_c}
        parts[node] |= {"exchanger_flow_kg_s": flow, "exchanger_outlet_c": return_c}
    home_c = cooled(returned / 30, 1500, 30)
    parts["fork"] = {"supply_c": fork_c, "return_c": returned / 30}
    parts["trunk"] = {"flow_kg_s": 30, "supply_outlet_c": fork_c, "return_outlet_c": home_c}
    parts["plant"] = {"supply_c": 90, "return_c": home_c, "exchanger_flow_kg_s": 30, "exchanger_outlet_c": 90}
    parts["plant"]["heat_dumped_mw"] = np.array([7.5, 10, 5]) - WATER_MW_PER_KG_S_K * 30 * (90 - home_c)
    return parts


def table(columns):
    return Table.of(columns) if columns else Table([], np.empty((0, 0)))


@dataclass
class Case:
    """Everything the checker is handed, open to corruption."""

    system: dict
    values: dict
    costs: dict
    opening: dict
    closing: dict
    formulation: str = "fast"

    def __post_init__(self):
        self.reported_opening = dict(self.opening)
        self.inputs = {key: series.copy() for key, series in self.values.items() if key[1] in INPUTS}
        self.commitments = {key: series.copy() for key, series in self.values.items() if key[1] == "scheduled_mw"}

    def check(self):
        checker = Checker(System.model_validate(self.system), 30, SolverSettings(formulation=self.formulation))
        dispatch = Dispatch(table(self.values), self.costs, self.reported_opening, self.closing, SolveStats())
        return checker.check(table(self.inputs), table(self.commitments), self.opening, dispatch)


def valid_case():
    values = {
        (owner, quantity): np.zeros(3) + series
        for owner, quantities in (_assets() | _grid() | _gas() | _heat()).items()
        for quantity, series in quantities.items()
    }
    costs = {
        ("electricity", "operation"): 90,  # 18 MW scheduled, at 10, for half an hour
        ("electricity", "regulation"): 10.0,  # ((1.5 + 0.5 over) x 15 - 1 x 10) / 2
        ("electricity", "breach"): 625,  # (0.5 + 1 + 1) x 500 / 2
        ("electricity", "spill"): 4,
        ("electricity", "unserved"): 500,
        ("gas", "operation"): 3.75,
        ("gas", "supply"): 637.5,  # (408 + 765 + 102) / 2
        ("gas", "storage"): 2.6,
        ("heat", "operation"): 22.5,
        ("heat", "unserved"): 120,
        ("heat", "dumped"): 5 * values["plant", "heat_dumped_mw"].sum(),
    }
    opening = {("chp", "output_mw"): 5.0, ("cavern", "level_mwh"): 5.0}
    closing = {("chp", "output_mw"): 4.0, ("cavern", "level_mwh"): 4.9}
    return Case(description(), values, costs, opening, closing)
