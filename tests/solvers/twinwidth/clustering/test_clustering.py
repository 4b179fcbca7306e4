import random

import networkx as nx
import pytest

from harness.problems.twinwidth import checked_width
from solvers.budget import Budget
from solvers.compiler.decorators import kernel
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.runtime.pacing import Pace
from solvers.twinwidth.clustering.partners import cheapest_partner, new_finder
from solvers.twinwidth.clustering.prices import UNIT, Strategy
from solvers.twinwidth.clustering.schedule import Plan, cluster
from solvers.twinwidth.model.matrix import matrix_of, no_matrix
from solvers.twinwidth.model.sequences import completed, with_edges
from solvers.twinwidth.model.trigraph import new_trigraph
from solvers.twinwidth.portfolio.opening import FIRST_STRATEGY
from tests.support.oracles import merged, red_degrees
from tests.support.trigraphs import coloured_edges, partway


@kernel
def search(finder, limit, vertex):
    return cheapest_partner(finder, limit, vertex)


def price_by_definition(graph, parts, strategy, limit, kept, dropped):
    after = merged(parts, kept, dropped)
    reds_before, reds_after = red_degrees(graph, parts), red_degrees(graph, after)
    edges_before, edges_after = coloured_edges(graph, parts), coloured_edges(graph, after)

    def size(edges, vertex):
        return sum(1 if is_red else strategy.black for (one, _), is_red in edges.items() if one == vertex)

    cost = size(edges_after, kept) - strategy.relief * (size(edges_before, kept) + size(edges_before, dropped))
    for name in after.keys() - {kept}:
        if sum(one == name for one, _ in edges_before) > limit:
            change = reds_after[name] - reds_before[name]
            cost += strategy.pressure * change * (strategy.refund if change < 0 else 1)
    return max(limit, *reds_after.values()), round(UNIT * cost)


@pytest.mark.parametrize("uses_matrix", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_a_vertex_gets_its_cheapest_partner_within_distance_two(seed, uses_matrix):
    trigraph, graph, parts = partway(seed, 0, Graph.from_networkx(nx.gnm_random_graph(12, 18 + seed, seed)))
    chance, limit = random.Random(seed), int(trigraph.red_degrees.max())
    strategy = Strategy(
        chance.choice([0.0, 0.5]), chance.choice([0.0, 0.5]), chance.choice([0.0, 2.0]), 0, 0.5, 0.0, 0.0
    )
    finder = new_finder(trigraph, matrix_of(trigraph) if uses_matrix else no_matrix(), strategy, 10**6, random_state(1))
    near = nx.power(nx.Graph(list(coloured_edges(graph, parts))), 2)
    for vertex in with_edges(trigraph).tolist():
        prices = {other: price_by_definition(graph, parts, strategy, limit, vertex, other) for other in near[vertex]}
        price, partner = search(finder, limit, vertex)
        assert (price >> 36, price % 2**36 - 2**35 + 1) == prices[partner]
        # The matrix sees no refunds, so it can overlook the best.
        assert prices[partner] == min(prices.values()) or (uses_matrix and strategy.pressure)


def clustered(graph, steps=10**9, limit=0, too_wide=10**9):
    graph, pace = Graph.from_networkx(graph), Pace(Budget.start(), steps)
    plan = Plan(FIRST_STRATEGY, limit, too_wide, steps // 10)
    made, rest = cluster(new_trigraph(graph.adjacency), plan, random_state(1), pace)
    width = checked_width(Instance(graph), completed(graph.vertex_count, made.sequence, rest))
    assert len(rest) or made.width == width
    return made, rest, pace.spent


GRAPHS = {
    "scale-free": nx.barabasi_albert_graph(1500, 3, 1),
    "dense": nx.gnp_random_graph(200, 0.4, 1),
    "hubs": nx.bipartite.random_graph(80, 3000, 0.03, 1),
    "pieces": nx.gnm_random_graph(3000, 1700, 1),
}


@pytest.mark.parametrize("steps", [1, 10**7, 10**9])
@pytest.mark.parametrize("name", GRAPHS)
def test_however_hurried_it_contracts_every_component_by_itself(name, steps):
    made, rest, _ = clustered(GRAPHS[name], steps)
    parts = {vertex: index for index, part in enumerate(nx.connected_components(GRAPHS[name])) for vertex in part}
    assert len(rest) == 0
    assert all(parts[kept] == parts[dropped] for kept, dropped in made.sequence.tolist())


def test_it_gives_up_at_the_width_that_is_of_no_use():
    made, rest, _ = clustered(GRAPHS["scale-free"], too_wide=12)
    assert len(rest)
    assert made.width < 12


def test_a_hub_costs_neither_width_nor_quadratic_work():
    def grid_with_hub(side):
        graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
        graph.add_edges_from((-1, vertex) for vertex in range(side * side) if vertex // side < side // 2)
        return graph

    (_, _, few_steps), (made, _, steps) = (clustered(grid_with_hub(side), 20_000 * side**2) for side in (40, 160))
    assert made.width <= 8
    assert steps < 2 * 16 * few_steps
