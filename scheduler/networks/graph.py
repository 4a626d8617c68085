"""Paths and loops of a network."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scheduler.algebra.cells import Indices
from scheduler.schema.networks import Branch
from scheduler.schema.results import Array


class Forest(NamedTuple):
    """A spanning tree for each connected part. Rows hold +1 or -1 for a branch passed with or against its direction."""

    part: Indices
    """The connected part that each node belongs to."""
    paths: Array
    """From the root of its part to each node."""
    loops: Array
    """One for each branch outside the trees."""


def spanning_forest(nodes: Sequence[str], branches: Sequence[Branch]) -> Forest:
    position = {name: index for index, name in enumerate(nodes)}
    ends = [(position[branch.from_node], position[branch.to_node]) for branch in branches]
    neighbours: list[list[tuple[int, int, int]]] = [[] for _ in nodes]
    for branch, (start, end) in enumerate(ends):
        neighbours[start].append((end, branch, 1))
        neighbours[end].append((start, branch, -1))
    part = np.full(len(nodes), -1, dtype=np.intp)
    paths = np.zeros((len(nodes), len(branches)))
    for root in range(len(nodes)):
        if part[root] >= 0:
            continue
        part[root] = part.max() + 1
        queue = deque([root])
        while queue:
            node = queue.popleft()
            for other, branch, direction in neighbours[node]:
                if part[other] < 0:
                    part[other] = part[root]
                    paths[other] = paths[node]
                    paths[other, branch] = direction
                    queue.append(other)
    closed = np.eye(len(branches)) + paths[[start for start, _ in ends]] - paths[[end for _, end in ends]]
    return Forest(part, paths, closed[closed.any(axis=1)])
