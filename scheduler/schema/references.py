"""Checks between the parts of a system. They read plain data, so they also run when single keys are wrong."""

from collections.abc import Iterator, Mapping
from typing import Any

from scheduler.schema.base import CARRIERS, SOLE_NODE, At, ConfigProblem, Place, Strict, marked, suggestion

Part = tuple[Place, Mapping[str, Any]]

_BRANCH_LISTS = {"electricity": ("lines", "dc_lines"), "gas": ("pipes", "compressors"), "heat": ("pipes",)}


def reference_problems(system: Mapping[str, Any], kinds: Mapping[str, type[Strict]]) -> list[ConfigProblem]:
    """Unknown nodes and repeated names. `kinds` has the class of each list of assets."""
    networks = {carrier: _section(system.get(carrier)) for carrier in CARRIERS}
    nodes: dict[str, list[str]] = {}
    problems: list[ConfigProblem] = []
    named: list[Part] = []
    for carrier, network in networks.items():
        node_parts = list(_parts(network, "nodes", (carrier,)))
        nodes[carrier] = [str(node["name"]) for _, node in node_parts if "name" in node]
        problems += _repeated_names(node_parts)
        for place, branch in (part for key in _BRANCH_LISTS[carrier] for part in _parts(network, key, (carrier,))):
            named.append((place, branch))
            for end in ("from_node", "to_node"):
                if end in branch:
                    problems += _unknown_node((*place, end), branch[end], carrier, nodes[carrier])
            if "to_node" in branch and branch.get("from_node") == branch["to_node"]:
                problems.append(((*place, "to_node"), "is the same as from_node; join two different nodes"))
            if carrier == "heat" and (name := str(branch.get("name"))) in nodes[carrier]:  # both have a flow_kg_s
                problems.append(((*place, "name"), f'"{name}" is also a heat node; give the pipe a name of its own'))
    for listed, kind in kinds.items():
        for place, asset in _parts(system, listed, ()):
            named.append((place, asset))
            for key, at in marked(kind, At).items():
                on = at.carrier or asset.get("carrier")
                if on in CARRIERS and at.applies(asset):
                    problems += _unknown_node((*place, key), asset.get(key, SOLE_NODE), on, nodes[on])
    return problems + _repeated_names(named)


def _section(value: Any) -> Mapping[str, Any]:
    if hasattr(value, "model_dump"):
        return value.model_dump()
    return value if isinstance(value, Mapping) else {}


def _parts(section: Mapping[str, Any], key: str, place: Place) -> Iterator[Part]:
    items = section.get(key)
    for index, item in enumerate(items if isinstance(items, list | tuple) else ()):
        if part := {"name": item} if key == "nodes" and type(item) in (str, int) else _section(item):
            yield (*place, key, index), part


def _unknown_node(place: Place, node: Any, carrier: str, known: list[str]) -> list[ConfigProblem]:
    if type(node) not in (str, int) or str(node) in (known or [SOLE_NODE]):
        return []
    if not known:
        return [(place, f'no {carrier} node "{node}"; list it under {carrier}.nodes, or leave this key out')]
    if node == SOLE_NODE:
        return [(place, f"is needed, as {carrier} has a network; choose from {', '.join(known[:8])}")]
    return [(place, f'no {carrier} node "{node}"; {suggestion(str(node), known)}')]


def _repeated_names(parts: list[Part]) -> list[ConfigProblem]:
    seen: set[str] = set()
    problems: list[ConfigProblem] = []
    for place, part in parts:
        if "name" in part:
            if (name := str(part["name"])) in seen:
                problems.append(((*place, "name"), f'"{name}" is already in use; give it a name of its own'))
            seen.add(name)
    return problems
