"""Random connected graphs from the seven classes of the MHV paper's section 6.2. None is drawn uniformly."""

import random
from collections.abc import Callable
from typing import Literal, TypeAlias

import networkx as nx

NxGraph: TypeAlias = "nx.Graph[int]"
ClassName = Literal["bipartite", "claw-free", "cubic", "eulerian", "non-hamiltonian", "planar", "tree"]


def _tree(count: int, chance: random.Random) -> NxGraph:
    return nx.random_labeled_tree(count, seed=chance.getrandbits(32))


def _with_chords(graph: NxGraph, left: list[int], right: list[int], chance: random.Random) -> NxGraph:
    """Add up to 1.5 random edges a vertex between `left` and `right`, for an average degree between 2 and 5."""
    count = chance.randint(1, len(graph) * 3 // 2)
    graph.add_edges_from((chance.choice(left), chance.choice(right)) for _ in range(count))
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph


def _bipartite(count: int, chance: random.Random) -> NxGraph:
    tree = _tree(count, chance)
    depths = nx.single_source_shortest_path_length(tree, 0)
    left, right = ([vertex for vertex in tree if depths[vertex] % 2 == side] for side in (0, 1))
    return _with_chords(tree, left, right, chance)


def _claw_free(count: int, chance: random.Random) -> NxGraph:
    """Return the line graph of a connected graph with `count` edges."""
    fewest = next(size for size in range(count + 2) if size * (size - 1) >= 2 * count)
    root = _tree(chance.randint(max(fewest, count // 2), count + 1), chance)
    while root.number_of_edges() < count:
        root.add_edge(*chance.sample(range(len(root)), 2))
    return nx.convert_node_labels_to_integers(nx.line_graph(root), ordering="sorted")


def _cubic(count: int, chance: random.Random) -> NxGraph:
    while not nx.is_connected(graph := nx.random_regular_graph(3, count, chance.getrandbits(32))):
        pass
    return graph


def _eulerian(count: int, chance: random.Random) -> NxGraph:
    """Keep the edges that lie on an odd number of a few random cycles, the first of which visits every vertex."""
    while True:
        graph: NxGraph = nx.cycle_graph(count)
        for _ in range(chance.randint(1, 3)):
            cycle = chance.sample(range(count), chance.randint(3, count))
            for edge in nx.utils.pairwise(cycle, cyclic=True):
                (graph.remove_edge if graph.has_edge(*edge) else graph.add_edge)(*edge)
        if nx.is_connected(graph):
            return graph


def _non_hamiltonian(count: int, chance: random.Random) -> NxGraph:
    """Join two graphs at one vertex, through which no cycle can pass twice."""
    size = chance.randint(2, count - 1)
    halves = [_with_chords(_tree(n, chance), list(range(n)), list(range(n)), chance) for n in (size, count - size + 1)]
    return nx.compose(halves[0], nx.relabel_nodes(halves[1], lambda vertex: vertex + size - 1))


def _planar(count: int, chance: random.Random) -> NxGraph:
    """Each new vertex is put into a face, and joined to one, two or three of the vertices around it."""
    graph: NxGraph = nx.cycle_graph(3)
    faces = [[0, 1, 2], [0, 2, 1]]
    for vertex in range(3, count):
        face = faces.pop(chance.randrange(len(faces)))
        corners = sorted(chance.sample(range(len(face)), chance.randint(1, 3)))
        graph.add_edges_from((vertex, face[corner]) for corner in corners)
        for start, end in nx.utils.pairwise([*corners, corners[0] + len(face)]):
            faces.append([*(face + face)[start : end + 1], vertex])
    return graph


BUILDERS: dict[ClassName, Callable[[int, random.Random], NxGraph]] = {
    "bipartite": _bipartite,
    "claw-free": _claw_free,
    "cubic": _cubic,
    "eulerian": _eulerian,
    "non-hamiltonian": _non_hamiltonian,
    "planar": _planar,
    "tree": _tree,
}
