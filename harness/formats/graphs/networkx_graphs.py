"""Instances as networkx's graphs, whose nodes have the attributes `colour` and `weight`."""

from collections.abc import Hashable
from numbers import Integral, Real
from typing import Any

import networkx as nx
import numpy as np

from harness.formats.graphs.vertex_values import Kind
from harness.formats.solutions.python_objects import Relabelling
from harness.formats.text.labels import Labels, Naming
from solvers.compiler.arrays import INT32_MAX
from solvers.graph import Graph
from solvers.instance import FREE, MOST_WEIGHT, Instance


def as_networkx(instance: Instance, naming: Naming | None = None) -> "nx.Graph[Any]":
    """Without a naming, the nodes count from 0."""
    nodes = (naming.vertices if naming else Labels(range(instance.graph.vertex_count))).values()
    colours = naming.colours.values() if naming and naming.colours else None
    graph: nx.Graph[Any] = nx.empty_graph(nodes)
    graph.add_edges_from((nodes[tail], nodes[head]) for tail, head in instance.graph.edges().tolist())
    graph.graph["k"] = instance.colour_count
    for vertex in np.flatnonzero(instance.precolours != FREE).tolist():
        colour = int(instance.precolours[vertex])
        graph.nodes[nodes[vertex]]["colour"] = colours[colour - 1] if colours else colour
    if instance.is_weighted:
        nx.set_node_attributes(graph, dict(zip(nodes, instance.weights.tolist(), strict=True)), "weight")
    return graph


class Network:
    """This turns a user's graph into an instance. `colours` is empty if they are numbers, which stay as they are."""

    def __init__(self, graph: "nx.Graph[Any]", kind: Kind | None) -> None:
        if not isinstance(graph, nx.Graph):
            raise ValueError(f"expected a networkx graph, not {type(graph).__name__}")
        self.nodes: list[Hashable] = list(graph)
        self.colours: list[Hashable] = []
        plain, attributes = Graph.from_networkx(graph), graph.nodes.values()
        if kind == "weights":
            self.instance = Instance(
                plain, weights=[_weight(node, graph.nodes[node].get("weight", 1)) for node in graph]
            )
        elif kind == "precolours":
            given = [own.get("colour", own.get("color")) for own in attributes]
            # NaN, which is unequal to itself, is no colour.
            used = [colour for colour in dict.fromkeys(given) if colour is not None and colour == colour]
            if not all(isinstance(colour, Integral) and 0 <= int(colour) <= INT32_MAX for colour in used):
                self.colours = used
            numbers = {colour: number if self.colours else int(colour) for number, colour in enumerate(used, 1)}
            count = graph.graph.get("k") if not self.colours else None
            count = min(int(count), INT32_MAX) if isinstance(count, Integral) else 1
            self.instance = Instance(plain, [numbers.get(colour, FREE) for colour in given], count)
        else:
            self.instance = Instance(plain)

    @property
    def outwards(self) -> Relabelling:
        return Relabelling(self.nodes.__getitem__, lambda colour: self.colours[colour - 1] if self.colours else colour)

    @property
    def inwards(self) -> Relabelling:
        nodes = _Numbers((node, number) for number, node in enumerate(self.nodes))
        colours = _Numbers((colour, number) for number, colour in enumerate(self.colours, 1))
        return Relabelling(nodes.__getitem__, lambda colour: colours[colour] if colours else colour, self.nodes)


class _Numbers(dict[Hashable, int]):
    def __missing__(self, label: Hashable) -> int:
        raise ValueError(f"the graph has no {label!r}")


def _weight(node: Hashable, weight: Any) -> int:
    if not (isinstance(weight, Real) and weight <= MOST_WEIGHT and not weight < 0 and float(weight).is_integer()):
        raise ValueError(f"the weight of {node!r} must be an integer in 0..{MOST_WEIGHT}, not {weight!r}")
    return int(float(weight))
