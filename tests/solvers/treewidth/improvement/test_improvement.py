import networkx as nx
import numpy as np
import pytest

from solvers.budget import Budget
from solvers.graph import Graph
from solvers.kernels.randomness import random_state
from solvers.treewidth.improvement.annealing import Cooling, anneal
from solvers.treewidth.improvement.minimal import minimal_order
from solvers.treewidth.improvement.region import region_around, with_region_reordered
from solvers.treewidth.orders.elimination_tree import elimination_tree
from tests.support.oracles import as_networkx, bags_of_order, eliminate, filled, is_minimal_triangulation, treewidth


def around_the_widest(seed, count, edges_per_vertex, most_vertices):
    chance = np.random.default_rng(seed)
    spanning = list(nx.random_labeled_tree(count, seed=seed).edges)
    graph = Graph(count, [*spanning, *chance.integers(count, size=(int(edges_per_vertex * count) - count, 2))])
    tree = elimination_tree(graph.adjacency, chance.permutation(count).astype(np.int32))
    return graph, tree, region_around(graph.adjacency, tree, int(tree.widths.argmax()), most_vertices)


def spliced(graph, tree, region, order):
    return elimination_tree(graph.adjacency, with_region_reordered(tree.order, region.vertices[order]))


@pytest.mark.parametrize("seed", range(20))
def test_a_regions_rows_are_the_graph_with_all_below_it_eliminated(seed):
    graph, tree, region = around_the_widest(seed, 150, 1.3, 40 + 4 * seed)
    inside, rest = region.vertices[: len(region.rows)].tolist(), as_networkx(graph)
    for vertex in tree.order[: tree.positions[inside[-1]]].tolist():
        if vertex not in inside:
            eliminate(rest, vertex)
    bits = np.unpackbits(region.rows.view(np.uint8), axis=1, bitorder="little")
    assert [set(region.vertices[np.flatnonzero(row)]) for row in bits] == [set(rest[vertex]) for vertex in inside]
    assert tree.widths[inside].max() == tree.width


@pytest.mark.parametrize("seed", range(30))
def test_annealing_however_hot_never_widens_the_region_or_changes_a_bag_outside(seed):
    graph, tree, region = around_the_widest(seed, 200, 1.5, 60 + 5 * seed)
    order = anneal(
        region.rows, Cooling(10 ** (2 + seed % 4), 10.0 ** (seed % 5), 0.3), random_state(seed), Budget.start()
    )
    found, inside = spliced(graph, tree, region, order), region.vertices[: len(region.rows)]
    assert sorted(order) == list(range(len(inside)))
    assert found.widths[inside].max() <= tree.width
    assert np.array_equal(np.delete(found.widths, inside), np.delete(tree.widths, inside))


@pytest.mark.parametrize("seed", range(10))
def test_annealing_takes_a_random_order_of_a_small_graph_to_its_treewidth(seed):
    graph, tree, region = around_the_widest(seed, 9, 2.5, 100)
    order = anneal(region.rows, Cooling(20_000, 10.0, 0.3), random_state(seed), Budget.start())
    assert spliced(graph, tree, region, order).width == treewidth(as_networkx(graph))


@pytest.mark.parametrize(("most_vertices", "most_scans"), [(100, 10**9), (14, 10**9), (100, 50)])
@pytest.mark.parametrize("seed", range(20))
def test_minimalising_only_takes_fill_out_and_given_all_it_needs_leaves_none_to_take(seed, most_vertices, most_scans):
    graph, tree, region = around_the_widest(seed, 22, 1.7, most_vertices)
    found = spliced(graph, tree, region, minimal_order(region, most_scans, Budget.start()))
    before, after = (filled(graph, bags_of_order(graph, order)) for order in (tree.order, found.order))
    assert not nx.difference(after, before).edges
    if (most_vertices, most_scans) == (100, 10**9):
        assert is_minimal_triangulation(graph, after)
