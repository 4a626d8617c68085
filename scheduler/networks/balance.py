"""Nodal balances, with the priced slacks that give every plan, and real time, an answer."""

from math import inf

from scheduler.algebra.expression import Expression, Value, total
from scheduler.algebra.stage import Role, Stage
from scheduler.schema.base import Carrier
from scheduler.schema.networks import Node

DEFERRAL_PER_MWH = 0.01  # of two equal emergencies, a plan takes the later, which may yet pass


def add_balances(stage: Stage) -> None:
    """Turk et al., eqs. 2, 10, 24, 38, 48 and 49. It comes last, once everything has been injected."""
    for site, injections in stage.injections.items():
        carrier, node, network = site[0], Node(name=site[1]), stage.networks[site[0]]
        balance = total(injections)
        stage.premium(f"{carrier} unserved")  # it caps the price, at a node without demand too
        if limits := stage.shortfall_limits.get(site):
            unserved = _slack(stage, carrier, node, "unserved", network.unserved_cost_per_mwh, total(limits))
            balance += unserved
            if carrier == "electricity":
                stage.reserves_mw["down"].append(unserved)  # more wind would first serve this load
        if site in stage.surplus_nodes:
            dumped = _slack(stage, carrier, node, "dumped", network.dumping_per_mwh, inf)
            balance -= dumped
            if network.dumped_cost_per_mwh is not None and (by_products := stage.by_products_mw.get(site)):
                cooled = stage.variable(node, f"{carrier} cooled", upper=total(by_products), report=False)
                stage.require(node, f"{carrier} cooler", cooled <= dumped)
                stage.steer(
                    stage.hours * (stage.premium(f"{carrier} cooled") - stage.premium(f"{carrier} dumped")) * cooled
                )
        stage.require(node, f"{carrier} balance", balance == 0)


def _slack(stage: Stage, carrier: Carrier, node: Node, kind: str, price_per_mwh: float, limit: Value) -> Expression:
    slack = stage.variable(node, f"{carrier}_{kind}_mw", upper=limit)
    stage.slacks[node.name, f"{carrier}_{kind}_mw"] = slack.index
    stage.pay(carrier, kind, price_per_mwh * slack)
    stage.steer(stage.hours * stage.premium(f"{carrier} {kind}") * slack)
    if stage.role is Role.LATER and kind == "unserved":
        stage.steer(-DEFERRAL_PER_MWH * stage.hours * slack)
    return slack
