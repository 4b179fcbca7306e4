import itertools
import random

import networkx as nx
import numpy as np
import pytest

from harness.formats.solutions.elimination_order import decomposition_of, order_of
from harness.problems.treewidth import checked_width
from solvers.graph import Graph
from solvers.instance import Instance


def width_of(graph, order):
    graph, width = graph.copy(), -1
    for vertex in order:
        width = max(width, len(graph[vertex]))
        graph.add_edges_from(itertools.combinations(graph[vertex], 2))
        graph.remove_node(vertex)
    return width


@pytest.mark.parametrize("count", range(12))
def test_an_order_and_its_decomposition_are_as_wide(count):
    for seed in range(30):
        graph, order = nx.gnp_random_graph(count, seed / 40, seed), random.Random(seed).sample(range(count), count)
        ours = Graph.from_networkx(graph)
        decomposition = decomposition_of(ours, np.array(order, np.int64))
        assert checked_width(Instance(ours), decomposition) == width_of(graph, order)
        again = order_of(decomposition).tolist()
        assert sorted(again) == list(graph) and width_of(graph, again) <= decomposition.width
