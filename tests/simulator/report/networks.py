"""Small networks whose flows and prices can be worked out by hand."""

from tests.simulator.replay.worlds import hourly_record, small_world
from tests.simulator.report.runs import LINK, SCRIPT


def branch(name, start, end, **keys):
    return {"name": name, "from_node": start, "to_node": end, **keys}


def supplied(carrier, network, cheap, expensive, demand_mw, **config):
    """Energy costs 10 at the node `cheap`, and 40 at the node `expensive`, where the demand is."""
    kind, limit = ("gas_sources", "max_mw") if carrier == "gas" else ("grid_connections", "import_mw")
    offers = (("cheap", cheap, 10), ("expensive", expensive, 40))
    system = {
        carrier: network,
        kind: [{"name": name, "node": node, limit: 500, "price_per_mwh": price} for name, node, price in offers],
        "demands": [{"name": "town", "carrier": carrier, "node": expensive, "demand_mw": demand_mw}],
    }
    return small_world(system, hourly_record([0.5] * 48), **config)


def triangle(**config):
    """Two thirds of the cheap power takes the direct line, which carries at most 40 MW.

    Before 06:00 the town takes 30 MW, so the line carries 20. After that it takes 90 MW, and the line is full.
    """
    lines = [branch(LINK, SCRIPT, "a", max_mw=40), branch("ab", "a", "b", max_mw=100), branch("bc", "b", SCRIPT)]
    grid = {"nodes": ["a", "b", SCRIPT], "lines": lines}
    return supplied("electricity", grid, "a", SCRIPT, [30] * 6 + [90] * 18, **config)


def compressed(**compressor):
    """A compressor and then a pipe bring gas to a demand of 50 MW. The pipe's squared pressure falls by flow² / 100."""
    gas = {
        "nodes": [{"name": "well", "max_pressure_mpa": 4}, "outlet", "city"],
        "min_pressure_mpa": 3,
        "flow_law": "exact",
        "compressors": [branch("station", "well", "outlet", **{"max_mw": 30, "max_ratio": 1.25} | compressor)],
        "pipes": [branch("main", "outlet", "city", resistance_mpa2_per_mw2=0.01, max_mw=60)],
    }
    return supplied("gas", gas, "well", "city", 50)
