import math
import random

import networkx as nx
import numpy as np
import pytest

from harness.problems.twinwidth import checked_width
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.registry import solve
from solvers.twinwidth.model.sequences import Contractions, measured, with_edges
from solvers.twinwidth.model.trigraph import compacted, new_trigraph
from solvers.twinwidth.model.twins import contract_twins
from tests.support.oracles import as_networkx, random_graph, red_degrees, sequence_width
from tests.support.trigraphs import coloured_edges, edges_of, partway, random_sequence


@pytest.mark.parametrize("seed", range(60))
def test_the_edges_and_red_degrees_are_those_of_the_partition(seed):
    trigraph, graph, parts = partway(seed, 30)
    assert edges_of(trigraph) == coloured_edges(graph, parts)
    assert {name: trigraph.red_degrees[name] for name in parts} == red_degrees(graph, parts)

    names = with_edges(trigraph)
    copied = edges_of(compacted(trigraph, names))
    assert {(names[one], names[two]): is_red for (one, two), is_red in copied.items()} == edges_of(trigraph)


@pytest.mark.parametrize("seed", range(10))
def test_the_peaks_give_the_width_also_when_the_lists_have_had_to_move(seed):
    graph = Graph.from_networkx(nx.gnm_random_graph(200, 600, seed))
    one_by_one = np.array([(0, vertex) for vertex in range(1, 200)], np.int32)
    for sequence in (one_by_one, random_sequence(200, random.Random(seed))):
        assert measured(graph, sequence, Budget.start()).width == checked_width(Instance(graph), sequence)


@pytest.mark.parametrize("seed", range(60))
def test_contracting_twins_is_free_and_leaves_none(seed):
    base = as_networkx(random_graph(seed, 8))
    graph = Graph.from_networkx(nx.lexicographic_product(base, nx.random_cograph(2, seed)) if seed % 2 else base)
    trigraph = new_trigraph(graph.adjacency)
    contract_twins(trigraph, Budget.start())
    rest = nx.Graph(list(edges_of(trigraph)))

    assert sequence_width(as_networkx(graph), Contractions.made_in(trigraph).sequence.tolist()) == 0
    assert all(set(rest[one]) - {two} != set(rest[two]) - {one} for one in rest for two in rest if one != two)


@pytest.mark.parametrize(
    "graph",
    [nx.wheel_graph(20_000), nx.barabasi_albert_graph(5000, 4, 1), nx.gnm_random_graph(5000, 20_000, 1)],
    ids=["wheel", "scale-free", "random"],
)
def test_balanced_stays_within_a_multiple_of_the_root_of_m(graph):
    instance = Instance(Graph.from_networkx(graph))
    width = checked_width(instance, solve("twinwidth", instance, "balanced").solution)
    assert width <= 2 * math.sqrt(2 * graph.number_of_edges())
