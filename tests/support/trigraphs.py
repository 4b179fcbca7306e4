"""Trigraphs part of the way through a sequence, beside the partitions that they stand for."""

import itertools
import random

import numpy as np

from solvers.budget import Budget
from solvers.twinwidth.model.sequences import replay
from solvers.twinwidth.model.trigraph import new_trigraph
from tests.support.oracles import as_networkx, merged, random_graph


def random_sequence(count, chance):
    left, sequence = list(range(count)), []
    while len(left) > 1:
        sequence.append(chance.sample(left, 2))
        left.remove(sequence[-1][1])
    return np.array(sequence, np.int32).reshape(-1, 2)


def partway(seed, most_vertices, graph=None):
    """The trigraph, the graph as networkx has it, and the partition."""
    graph, chance = graph or random_graph(seed, most_vertices), random.Random(seed)
    sequence = random_sequence(graph.vertex_count, chance)[: chance.randint(0, graph.vertex_count // 2)]
    trigraph, parts = new_trigraph(graph.adjacency), {vertex: {vertex} for vertex in range(graph.vertex_count)}
    replay(trigraph, sequence, Budget.start())
    for pair in sequence.tolist():
        parts = merged(parts, *pair)
    return trigraph, as_networkx(graph), parts


def coloured_edges(graph, parts):
    """For each ordered pair of parts with any edge between them, whether it is red."""
    kinds = {
        (one, two): {graph.has_edge(tail, head) for tail in parts[one] for head in parts[two]}
        for one, two in itertools.permutations(parts, 2)
    }
    return {pair: len(kind) == 2 for pair, kind in kinds.items() if True in kind}


def edges_of(trigraph):
    return {
        (vertex, code >> 1): bool(code & 1)
        for vertex, (start, degree) in enumerate(zip(trigraph.starts, trigraph.degrees, strict=True))
        for code in trigraph.codes[start : start + degree].tolist()
    }
