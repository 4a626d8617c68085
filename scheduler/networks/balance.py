"""Nodal balances, with the priced slacks that give real time an answer."""

from scheduler.algebra.expression import Expression, Value, total
from scheduler.algebra.stage import Role, Stage
from scheduler.schema.base import Carrier
from scheduler.schema.networks import Node


def add_balances(stage: Stage) -> None:
    """Turk et al., eqs. 2, 10, 24, 38, 48 and 49. It comes last, once everything has been injected."""
    for (carrier, name), injections in stage.injections.items():
        node, network = Node(name=name), stage.networks[carrier]
        balance = total(injections)
        if limits := stage.shortfall_limits.get((carrier, name)):
            balance += _slack(stage, carrier, node, "unserved", network.unserved_cost_per_mwh, total(limits))
        # A plan that counts on dumping power or gas is no plan, unless an earlier one forces it to.
        may_dump = stage.planned_surplus_nodes if stage.ahead and carrier != "heat" else stage.surplus_nodes
        if (carrier, name) in may_dump:
            balance -= _slack(stage, carrier, node, "dumped", network.dumping_per_mwh, float("inf"))
        stage.require(node, f"{carrier} balance", balance == 0)


def _slack(stage: Stage, carrier: Carrier, node: Node, kind: str, price_per_mwh: float, limit: Value) -> Expression:
    slack = stage.variable(node, f"{carrier}_{kind}_mw", upper=limit)
    if (carrier, kind) == ("electricity", "unserved"):
        stage.reserves_mw["down"].append(slack)  # more wind would first serve this load
    stage.pay(carrier, kind, price_per_mwh * slack)
    if stage.role is Role.FIRST:
        stage.steer(price_per_mwh * stage.hours * slack)  # unbooked there, but the schedule must still balance
    return slack
