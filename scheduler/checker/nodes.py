"""Rules for the nodes of any carrier."""

from scheduler.checker.day import Day
from scheduler.schema.base import Carrier
from scheduler.schema.networks import Network


def node_label(carrier: Carrier, node: str) -> str:
    """Node names repeat between carriers, so messages give both."""
    return f"{carrier} node {node}"


def check_slacks(day: Day, carrier: Carrier, node: str, network: Network, covers_losses: bool) -> None:
    """Unserved and dumped energy. Only a node that `covers_losses` may leave more than its demand unserved."""
    label = node_label(carrier, node)
    if (unserved := day.values.get((node, f"{carrier}_unserved_mw"))) is not None:
        demand = None if covers_losses else day.total(day.demands_mw[carrier, node])
        day.within(label, f"{carrier}_unserved_mw", unserved, 0.0, demand)
        day.inject(carrier, node, unserved)
        day.charge(carrier, "unserved", network.unserved_cost_per_mwh, unserved)
    if (dumped := day.values.get((node, f"{carrier}_dumped_mw"))) is not None:
        price = network.dumped_cost_per_mwh
        day.within(label, f"{carrier}_dumped_mw", dumped, 0.0)
        day.draw(carrier, node, dumped)
        day.charge(carrier, "dumped", network.unserved_cost_per_mwh if price is None else price, dumped)


def check_balance(day: Day, carrier: Carrier, node: str) -> None:
    entering, leaving = day.entering_mw[carrier, node], day.leaving_mw[carrier, node]
    rule = "balance: inflow in MW, against outflow,"
    day.equal(
        node_label(carrier, node), rule, day.total(entering), day.total(leaving), "balance_mw", entering + leaving
    )
