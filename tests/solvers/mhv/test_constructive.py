import networkx as nx
import numpy as np
import pytest

from solvers.graph import Graph
from solvers.instance import FREE, Instance
from solvers.registry import solve
from tests.support.oracles import as_networkx, happy_vertices, precolour, random_graph, small_mhv


@pytest.mark.parametrize("seed", range(100))
def test_greedy_takes_the_best_single_colour(seed):
    instance = precolour(random_graph(seed, 25, densities=(0.05, 0.1, 0.2)), seed, colours=4)
    colourings = (np.where(instance.precolours == FREE, colour, instance.precolours) for colour in range(1, 5))
    best = max(len(happy_vertices(as_networkx(instance.graph), colours)) for colours in colourings)
    assert solve("mhv", instance, "greedy").value == best


def growth_outcomes(graph, colours, palette):
    """Every colouring that algorithm 1 can reach, with the labels of definition 3 worked out afresh at each step."""

    def around(vertex):
        return {colours[other] for other in graph[vertex]}

    free = [vertex for vertex in graph if colours[vertex] == FREE]
    if not free:
        return {colours}
    p = [v for v in graph if colours[v] != FREE and FREE in around(v) and around(v) <= {FREE, colours[v]}]
    l_h = [vertex for vertex in free if len(around(vertex) - {FREE}) == 1]
    l_u = [vertex for vertex in free if len(around(vertex) - {FREE}) > 1]
    urgent = p or l_h or l_u or free
    outcomes = set()
    for vertex in (v for v in urgent if graph.degree(v) == max(map(graph.degree, urgent))):
        painted = {vertex, *graph[vertex]} if p or l_h else {vertex}
        for colour in {colours[vertex]} if p else around(vertex) - {FREE} or palette:
            after = tuple(colour if v in painted and colours[v] == FREE else colours[v] for v in graph)
            outcomes |= growth_outcomes(graph, after, palette)
    return outcomes


@pytest.mark.parametrize("seed", range(150))
def test_growth_does_what_the_papers_labels_allow(seed):
    instance = small_mhv(seed)
    graph, precolours = as_networkx(instance.graph), tuple(instance.precolours.tolist())
    result = solve("mhv", instance, "growth", seed)
    assert tuple(result.solution.tolist()) in growth_outcomes(graph, precolours, set(precolours) - {FREE} or {1})
    assert result.value == len(happy_vertices(graph, result.solution))


def test_the_seed_breaks_growths_ties():
    instance = Instance(Graph.from_networkx(nx.path_graph(3)), [1, FREE, 2])
    assert {solve("mhv", instance, "growth", seed).solution[1] for seed in range(20)} == {1, 2}
