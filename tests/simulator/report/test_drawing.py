import itertools

import pytest
from scipy.spatial.distance import pdist

from scheduler.schema.networks import Branch
from simulator.report.drawing import draw_network

SHAPES = {
    "pair": (2, [(0, 1)]),
    "chain": (12, list(itertools.pairwise(range(12)))),
    "star": (13, [(0, leaf) for leaf in range(1, 13)]),
    "binary tree": (37, [((node - 1) // 2, node) for node in range(1, 37)]),
    "lattice": (72, [(node, node + 9) for node in range(63)] + [(n, n + 1) for n in range(72) if n % 9 < 8]),
    "islands": (8, [(0, 1), (1, 2), (3, 4)]),
}


def drawn(count, ends):
    branches = [Branch(name="branch", from_node=str(start), to_node=str(end)) for start, end in ends]
    return draw_network([str(node) for node in range(count)], branches)


@pytest.mark.parametrize("shape", SHAPES)
def test_nodes_lie_apart_on_the_page_and_always_in_the_same_place(shape):
    drawing = drawn(*SHAPES[shape])
    assert drawing == drawn(*SHAPES[shape])
    assert pdist([(node.x, node.y) for node in drawing.nodes]).min() > 3 * drawing.node_radius
    assert all(0 < node.label_x < drawing.width and 0 < node.label_y < drawing.height for node in drawing.nodes)


def test_parallel_branches_lie_apart_whatever_their_direction():
    assert len({each.middle.split(" ")[0] for each in drawn(2, [(0, 1), (1, 0), (0, 1)]).branches}) == 3
