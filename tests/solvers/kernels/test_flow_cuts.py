import itertools

import networkx as nx
import numpy as np
import pytest

from solvers.budget import Budget
from solvers.graph import Graph
from solvers.kernels.flow_cuts import flow_cuts


def cuts_of(graph, source, target, least_side=10**6, most_size=10**6):
    cuts = flow_cuts(Graph.from_networkx(graph).adjacency, source, target, least_side, most_size, Budget.start())
    parts = np.split(cuts.vertices.vertices, cuts.vertices.offsets[1:])[:-1]
    return [(set(part.tolist()), side) for part, side in zip(parts, cuts.smaller_sides.tolist(), strict=True)]


@pytest.mark.parametrize("seed", range(150))
def test_the_first_cut_is_a_minimum_one_and_the_later_ones_buy_balance_with_size(seed):
    graph = nx.random_labeled_tree(10 + seed % 50, seed=seed)
    graph.add_edges_from(nx.gnm_random_graph(len(graph), len(graph) * (1 + seed % 4) // 2, seed).edges)
    pairs = list(nx.non_edges(graph))
    source, target = pairs[seed % len(pairs)]
    cuts = cuts_of(graph, source, target)

    assert len(cuts[0][0]) == nx.node_connectivity(graph, source, target)
    assert all(len(one[0]) < len(other[0]) and one[1] < other[1] for one, other in itertools.pairwise(cuts))
    for cut, smaller_side in cuts:
        parts = list(nx.connected_components(nx.restricted_view(graph, cut, [])))
        assert not any({source, target} <= part for part in parts) and not {source, target} & cut
        sums = {0}
        for part in parts:
            sums |= {total + len(part) for total in sums}
        assert smaller_side in sums and 2 * smaller_side <= len(graph) - len(cut)


def test_it_halves_a_long_grid_straight_across_unless_that_is_too_large():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(101, 9))
    cut, smaller_side = cuts_of(graph, 0, 908)[-1]
    assert (len(cut), smaller_side) == (9, 450)
    assert len(cuts_of(graph, 0, 908, most_size=5)[-1][0]) == 5
    assert cuts_of(graph, 0, 908, most_size=1) == []
