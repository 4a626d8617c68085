"""Places a network's nodes so that distances on the page follow the number of branches between them."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from scheduler.schema.results import Array

MAX_ROUNDS, MIN_ROUNDS = 300, 10
MAX_PAIRS = 3e7
"""Of nodes, over all rounds, so that a large grid takes fewer rounds."""
SETTLED = 1e-3
"""The search ends when no node moves further than this, in branch lengths."""


def place_nodes(count: int, ends: Sequence[tuple[int, int]]) -> Array:
    """A row of x and y for each node, in branch lengths from the top left corner. The longer side lies along x."""
    hops = _hops(count, ends)
    points = _majorise_stress(hops, _classical_scaling(hops))
    points -= points.mean(axis=0)
    points = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]
    points = _first_node_top_left(points)
    return points - points.min(axis=0)


def _hops(count: int, ends: Sequence[tuple[int, int]]) -> Array:
    graph = csr_array((np.ones(len(ends)), np.array(ends, dtype=np.int32).T), shape=(count, count))
    hops: Array = shortest_path(graph, directed=False, unweighted=True)
    apart = np.isinf(hops)
    hops[apart] = 0.7 * hops[~apart].max() + 1  # islands lie beside each other
    return hops


def _classical_scaling(hops: Array) -> Array:
    """A fixed disturbance parts twin leaves, and settles ties in a symmetric network."""
    count = len(hops)
    noise = np.random.default_rng(0).uniform(-0.05, 0.05, (count, 2))
    squares = (hops + cdist(noise, noise)) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    sizes, axes = eigh(-centred / 2, subset_by_index=(count - 2, count - 1))
    return _first_node_top_left(axes * np.sqrt(np.abs(sizes))) + noise


def _majorise_stress(hops: Array, points: Array) -> Array:
    """Minimises the squared relative errors of all distances."""
    count = len(hops)
    pulls = np.divide(1.0, hops, out=np.zeros_like(hops), where=hops > 0)
    weights = pulls**2
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / count)
    for _ in range(int(np.clip(MAX_PAIRS / count**2, MIN_ROUNDS, MAX_ROUNDS))):
        ratios = pulls / (cdist(points, points) + np.eye(count) + 1e-12)
        before = points
        points = inverse @ (ratios.sum(axis=1, keepdims=True) * points - ratios @ points)
        if np.abs(points - before).max() < SETTLED:
            break
    return points


def _first_node_top_left(points: Array) -> Array:
    """An eigenvector's sign is arbitrary."""
    return points * np.where(points[0] > 0, -1.0, 1.0)
