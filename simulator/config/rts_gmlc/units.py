"""Thermal units and stores, from their rows in gen.csv."""

from itertools import count, takewhile
from typing import Any

from simulator.config.rts_gmlc.tables import Row, plain

Entry = dict[str, Any]

GEN_COLUMNS = ("GEN UID", "Bus ID", "Unit Type", "Fuel", "PMax MW", "PMin MW")
THERMAL_COLUMNS = (
    "Min Down Time Hr",
    "Min Up Time Hr",
    "Ramp Rate MW/Min",
    "Start Heat Cold MBTU",
    "Fuel Price $/MMBTU",
    "Output_pct_0",
    "HR_avg_0",
)
MMBTU_PER_MWH = 3.412141633
T_PER_LB = 0.45359237e-3
TURBINE_NOTICE_MINUTES = 10
SAME_OUTPUT_SHARE = 1e-3  # of PMax: the shares in the file are rounded


def thermal_unit(row: Row, step_minutes: int) -> Entry:
    max_mw = row.number("PMax MW")
    min_mw = row.number("PMin MW")
    price_per_mmbtu = row.number("Fuel Price $/MMBTU")
    fuel: Entry = {"name": row.text("Fuel"), "price_per_mwh": _rounded(price_per_mmbtu * MMBTU_PER_MWH)}
    if co2_lb_per_mmbtu := row.number("Emissions CO2 Lbs/MMBTU", 0.0):
        fuel["co2_t_per_mwh"] = _rounded(co2_lb_per_mmbtu * T_PER_LB * MMBTU_PER_MWH)
    unit: Entry = {"name": row.name("GEN UID"), "electricity_node": row.name("Bus ID")}
    unit |= {"min_mw": min_mw, "max_mw": max_mw, "fuel": fuel, "part_load_efficiency": _efficiencies(row)}
    if cost_per_mwh := row.number("VOM", 0.0):
        unit["cost_per_mwh"] = cost_per_mwh

    ramp_mw_per_min = row.number("Ramp Rate MW/Min")
    if ramp_mw_per_min and ramp_mw_per_min * step_minutes < max_mw - min_mw:
        unit["ramp_up_mw_per_h"] = unit["ramp_down_mw_per_h"] = _rounded(60 * ramp_mw_per_min)

    start_cost = row.number("Start Heat Cold MBTU") * price_per_mmbtu + row.number("Non Fuel Start Cost $", 0.0)
    commitment: Entry = {
        "start_cost": round(start_cost, 2),
        "min_up_hours": row.number("Min Up Time Hr"),
        "min_down_hours": row.number("Min Down Time Hr"),
    }
    if plain(row.text("Unit Type")) == "ct":
        commitment["notice_minutes"] = TURBINE_NOTICE_MINUTES
    else:
        commitment["opening_on"] = row.number("MW Inj", 0.0) > 0
    return unit | {"commitment": commitment}


def full_load_cost_per_mwh(unit: Entry) -> float:
    efficiencies = unit["part_load_efficiency"]
    return unit["fuel"]["price_per_mwh"] / efficiencies[max(efficiencies)] + unit.get("cost_per_mwh", 0.0)


def store(row: Row, reservoir: Row, stock_value_per_mwh: float) -> Entry:
    """All of the round trip's loss is taken on charging."""
    round_trip_percent = row.number("Storage Roundtrip Efficiency")
    if not 1 < round_trip_percent <= 100:
        raise row.error(f'"Storage Roundtrip Efficiency" is {round_trip_percent:g}; give a percentage, such as 85')
    return {
        "name": row.name("GEN UID"),
        "carrier": "electricity",
        "node": row.name("Bus ID"),
        "max_mwh": _rounded(1000 * reservoir.number("Max Volume GWh")),
        "opening_mwh": _rounded(1000 * reservoir.number("Initial Volume GWh")),
        "charge_mw": row.number("Pump Load MW"),
        "discharge_mw": row.number("PMax MW"),
        "charge_efficiency": _rounded(round_trip_percent / 100),
        "stock_value_per_mwh": round(stock_value_per_mwh, 2),
    }


def _efficiencies(row: Row) -> dict[float, float]:
    """The first heat rate is an average, and the others are incremental. They are in BTU/kWh."""
    max_mw = row.number("PMax MW")
    min_mw = row.number("PMin MW")
    points = list(takewhile(lambda point: row.has(f"Output_pct_{point}"), count()))
    if not points or row.has(f"HR_incr_{len(points)}"):
        raise row.error(f'"Output_pct_{len(points)}" has no value; give a share of PMax, such as 0.4')
    rates = [row.number(f"HR_incr_{point}" if point else "HR_avg_0") for point in points]
    if rates[0] <= 0:
        raise row.error(f'"HR_avg_0" is {rates[0]:g}; give a heat rate in BTU/kWh, such as 10000')

    efficiencies = {}
    last_mw = fuel_mw = 0.0
    for point, rate in zip(points, rates, strict=True):
        share = row.number(f"Output_pct_{point}")
        output_mw = round(share * max_mw, 4)
        output_mw = next((mw for mw in (min_mw, max_mw) if abs(mw - output_mw) < SAME_OUTPUT_SHARE * max_mw), output_mw)
        if not last_mw < output_mw <= max_mw or rate < 0:
            raise row.error(f"point {point} of the heat rate curve is wrong; give rising shares of PMax, up to 1")
        fuel_mw += (output_mw - last_mw) * rate / 1000 / MMBTU_PER_MWH
        efficiencies[output_mw] = _rounded(output_mw / fuel_mw)
        last_mw = output_mw
    # A point between equal incremental rates is no bend, and rounding could make it one that is not convex.
    bends = [point in (0, points[-1]) or rates[point] != rates[point + 1] for point in points]
    return {mw: efficiency for (mw, efficiency), is_bend in zip(efficiencies.items(), bends, strict=True) if is_bend}


def _rounded(value: float) -> float:
    return float(f"{value:.9g}")
