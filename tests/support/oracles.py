"""Slow, obvious twins of the solvers and checkers, and the small random inputs to compare them on."""

import itertools
import random
from functools import cache

import networkx as nx
import numpy as np

from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.instance import FREE, Instance


def as_networkx(graph):
    result = nx.empty_graph(graph.vertex_count)
    result.add_edges_from(graph.edges().tolist())
    return result


def random_graph(seed, most_vertices, densities=(0.1, 0.2, 0.35, 0.6, 0.9)):
    chance = random.Random(seed)
    return Graph.from_networkx(nx.gnp_random_graph(chance.randint(1, most_vertices), chance.choice(densities), seed))


def precolour(graph, seed, colours=3, share=0.3):
    chance = random.Random(seed)
    return Instance(
        graph, [chance.randint(1, colours) if chance.random() < share else FREE for _ in range(graph.vertex_count)]
    )


def small_mhv(seed):
    graph = random_graph(seed, 10, densities=(0.15, 0.25, 0.35, 0.5))
    return precolour(graph, seed, colours=2 + seed % 3, share=0.45)


def hard_mhv(seed, count=9):
    """Precoloured vertices pull the free ones every way, so that reductions fail and relaxations can have a gap."""
    chance, colours = random.Random(seed), 3 + seed % 2
    graph = nx.empty_graph(count)
    precolours = [FREE] * count
    for _ in range(3 * count):
        graph.add_edges_from(
            (len(precolours), vertex) for vertex in chance.sample(range(count), chance.choice([1, 2, 2]))
        )
        precolours.append(chance.randint(1, colours))
    graph.add_edge(0, 1)
    return Instance(Graph(len(precolours), list(graph.edges)), precolours)


def happy_vertices(graph, colours):
    return {vertex for vertex in graph if all(colours[other] == colours[vertex] for other in graph[vertex])}


def most_happy(instance):
    """Try every colouring, each in a row of one array."""
    graph = as_networkx(instance.graph)
    options = [range(1, instance.colour_count + 1) if colour == FREE else [colour] for colour in instance.precolours]
    colours = np.array(list(itertools.product(*options)))
    return int(np.max(sum((colours[:, list(graph[vertex])] == colours[:, [vertex]]).all(axis=1) for vertex in graph)))


def eliminate(graph, vertex):
    neighbours = list(graph[vertex])
    graph.add_edges_from(itertools.combinations(neighbours, 2))
    graph.remove_node(vertex)
    return neighbours


def bags_of_order(graph, order):
    rest = as_networkx(graph)
    return [{vertex, *eliminate(rest, vertex)} for vertex in order.tolist()]


def filled(graph, bags):
    result = as_networkx(graph)
    for bag in bags:
        result.add_edges_from(itertools.combinations(bag, 2))
    return result


def bags_of(decomposition):
    return [frozenset(decomposition.bag(index).tolist()) for index in range(decomposition.bag_count)]


def is_minimal_triangulation(graph, chordal):
    """No one fill edge can go, which Rose, Tarjan and Lueker show to be enough."""
    fill = nx.difference(chordal, as_networkx(graph)).edges
    without_one = (nx.Graph(nx.restricted_view(chordal, [], [edge])) for edge in fill)
    return nx.is_chordal(chordal) and not any(map(nx.is_chordal, without_one))


def random_decomposition(graph, seed):
    """From a random elimination order, with a random root."""
    chance, rest = random.Random(seed), as_networkx(graph)
    order = chance.sample(list(rest), len(rest))
    bags = [[vertex, *eliminate(rest, vertex)] for vertex in order]
    edges = [(index, min(map(order.index, bag[1:]), default=index + 1)) for index, bag in enumerate(bags[:-1])]
    return TreeDecomposition.from_bags(bags, edges, root=chance.randrange(len(bags)))


def is_decomposition(graph, bags, edges):
    tree = nx.empty_graph(len(bags), nx.MultiGraph)
    tree.add_edges_from(edges)
    holders = {vertex: {index for index, bag in enumerate(bags) if vertex in bag} for vertex in graph}
    return (
        nx.is_tree(tree)
        and all(len(set(bag)) == len(bag) for bag in bags)
        and all(indices and nx.is_connected(tree.subgraph(indices)) for indices in holders.values())
        and all(holders[tail] & holders[head] for tail, head in graph.edges)
    )


def treewidth(graph):
    """By dynamic programming over the sets of vertices that go first, as bit masks."""
    bits = {vertex: 1 << index for index, vertex in enumerate(graph)}
    neighbours = {bits[vertex]: sum(bits[other] for other in graph[vertex]) for vertex in graph}

    def later_neighbours(gone, last):
        seen = waiting = last
        while waiting:
            vertex = waiting & -waiting
            waiting = waiting ^ vertex | neighbours[vertex] & gone & ~seen
            seen |= neighbours[vertex]
        return (seen & ~gone).bit_count()

    @cache
    def least_width(gone):
        lasts = (last for last in neighbours if last & gone)
        return min((max(least_width(gone ^ last), later_neighbours(gone, last)) for last in lasts), default=-1)

    return least_width(sum(neighbours))


def red_degrees(graph, parts):
    """By the definition: two parts are joined by a red edge if some but not all pairs between them are edges."""

    def is_red(part, other):
        return len({graph.has_edge(tail, head) for tail in part for head in other}) == 2

    return {
        name: sum(is_red(part, other) for other in parts.values() if other is not part) for name, part in parts.items()
    }


def merged(parts, kept, dropped):
    return {name: part | parts[dropped] if name == kept else part for name, part in parts.items() if name != dropped}


def sequence_width(graph, sequence):
    parts, width = {vertex: {vertex} for vertex in graph}, 0
    for kept, dropped in sequence:
        parts = merged(parts, kept, dropped)
        width = max(width, *red_degrees(graph, parts).values())
    return width


def twinwidth(graph):
    """Over all partitions, as sets of bit masks, with red edges by the definition."""
    bits = {vertex: 1 << index for index, vertex in enumerate(graph)}
    neighbours = {bits[vertex]: sum(bits[other] for other in graph[vertex]) for vertex in graph}

    @cache
    def is_red(part, other):
        return {row & other for bit, row in neighbours.items() if bit & part} not in ({0}, {other})

    @cache
    def fits(parts, width):
        if any(sum(is_red(part, other) for other in parts - {part}) > width for part in parts):
            return False
        pairs = itertools.combinations(parts, 2)
        return len(parts) <= 1 or any(fits(parts - {one, two} | {one | two}, width) for one, two in pairs)

    return next(width for width in itertools.count() if fits(frozenset(neighbours), width))


def forest_depth(graph, parents):
    """None unless the parents are a forest in which each edge joins a vertex to an ancestor."""
    above = {}
    for vertex in graph:
        above[vertex] = [vertex]
        while parents[above[vertex][-1]] != -1:
            if parents[above[vertex][-1]] in above[vertex]:
                return None
            above[vertex].append(parents[above[vertex][-1]])
    is_valid = all(tail in above[head] or head in above[tail] for tail, head in graph.edges)
    return max(map(len, above.values()), default=0) if is_valid else None


def treedepth(graph):
    """By the recursive definition, on bit masks."""
    bits = {vertex: 1 << index for index, vertex in enumerate(graph)}
    neighbours = {bits[vertex]: sum(bits[other] for other in graph[vertex]) for vertex in graph}

    @cache
    def least_depth(members):
        seen = waiting = members & -members
        while waiting:
            vertex = waiting & -waiting
            waiting = waiting ^ vertex | neighbours[vertex] & members & ~seen
            seen |= neighbours[vertex] & members
        if seen != members:
            return max(least_depth(seen), least_depth(members ^ seen))
        return min((1 + least_depth(members ^ root) for root in neighbours if root & members), default=0)

    return least_depth(sum(neighbours))


def small_mwis(seed, most_vertices=16):
    """With unit, zero, small or huge weights."""
    graph, chance = random_graph(seed, most_vertices), random.Random(seed)
    lowest, highest = [(1, 1), (0, 2), (1, 20), (10**12, 10**12 + 5)][seed % 4]
    return Instance(graph, weights=[chance.randint(lowest, highest) for _ in range(graph.vertex_count)])


def heaviest_independent(instance):
    graph, weights = as_networkx(instance.graph), instance.weights.tolist()

    @cache
    def heaviest(left):
        if not left:
            return 0
        vertex = min(left)
        return max(heaviest(left - {vertex}), weights[vertex] + heaviest(left - {vertex, *graph[vertex]}))

    return heaviest(frozenset(graph))
