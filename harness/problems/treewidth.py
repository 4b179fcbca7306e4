"""Treewidth: a tree of bags that covers every edge and keeps each vertex's bags connected, with small bags.

The check is linear in the graph and the decomposition. With the tree rooted, a vertex's bags are connected exactly
if one of them alone has a parent without the vertex: its top bag. Two such subtrees meet exactly if the one whose top
comes later in a breadth-first order has its top in the other.
"""

from functools import partial

import numpy as np

from harness.errors import InvalidSolution
from harness.formats.graphs.numeric.dimacs import write_graph
from harness.formats.solutions import labelled_csv, python_objects
from harness.formats.solutions.elimination_order import decomposition_of, is_order, order_of
from harness.formats.solutions.graphviz import draw_decomposition
from harness.formats.solutions.number_column import read_column, write_column
from harness.formats.solutions.shortfalls import wrong_count
from harness.formats.solutions.tree_decomposition import (
    read_decomposition,
    write_decomposition,
    write_inddgo_decomposition,
)
from harness.formats.solutions.vertex_lines import read_vertices, write_vertices
from harness.problems.answers import NAMES
from harness.problems.contraction_certificates import checked_contraction
from harness.problems.problem import Certificates, Problem, SolutionForm
from solvers.compiler.arrays import Int64Array
from solvers.compiler.decorators import kernel
from solvers.decomposition import Bags, TreeDecomposition
from solvers.graph import Adjacency, Graph
from solvers.instance import Instance

_FINE, _REPEATED, _DISCONNECTED, _MISSING, _UNCOVERED = range(5)
_FAULTS = {
    _REPEATED: "vertex {} is twice in bag {}",
    _DISCONNECTED: "the bags that hold vertex {} are not connected: bag {} is cut off",
    _MISSING: "vertex {} is in no bag",
    _UNCOVERED: "no bag holds both ends of the edge {} {}",
}


def checked_width(instance: Instance, decomposition: object) -> int:
    if not isinstance(decomposition, TreeDecomposition):
        raise InvalidSolution("the solution is not a tree decomposition")
    graph, bags, bag_count = instance.graph, decomposition.bags, decomposition.bag_count
    if bags.vertices.max(initial=-1) >= graph.vertex_count:
        raise InvalidSolution(f"vertex {int(bags.vertices.max()) + 1} is in a bag, but not in the graph")
    if len(decomposition.edges) != max(bag_count - 1, 0):
        cause = f"not a tree: there are {bag_count} bags and {len(decomposition.edges)} edges"
        raise wrong_count(len(decomposition.edges), bag_count - 1, cause)
    tree = Graph(bag_count, decomposition.edges).adjacency
    order, ranks = _breadth_first(tree)
    if len(order) < bag_count:
        raise InvalidSolution(f"not a tree: no path leads from bag 1 to bag {ranks.argmin() + 1}")
    fault, first, second = _find_fault(graph.adjacency, bags, tree, order, ranks)
    if fault != _FINE:
        raise InvalidSolution(_FAULTS[fault].format(first + 1, second + 1))
    return int(np.diff(bags.offsets).max(initial=0)) - 1


@kernel
def _breadth_first(tree: Adjacency) -> tuple[Int64Array, Int64Array]:
    """Return the bags that bag 0 reaches, in order, and each bag's rank in that order or -1."""
    order, ranks = np.zeros(len(tree.offsets) - 1, np.int64), np.full(len(tree.offsets) - 1, -1, np.int64)
    reached = min(1, len(order))
    for rank in range(len(order)):
        if rank == reached:
            break
        ranks[order[rank]] = rank
        for other in tree.neighbours[tree.offsets[order[rank]] : tree.offsets[order[rank] + 1]]:
            if ranks[other] < 0:
                order[reached], ranks[other] = other, reached
                reached += 1
    return order[:reached], ranks


@kernel
def _find_fault(
    graph: Adjacency, bags: Bags, tree: Adjacency, order: Int64Array, ranks: Int64Array
) -> tuple[int, int, int]:
    tops = np.full(len(graph.offsets) - 1, -1, np.int64)
    last_bag = np.full(len(tops), -1, np.int64)
    for bag in order:
        for vertex in bags.vertices[bags.offsets[bag] : bags.offsets[bag + 1]]:
            if last_bag[vertex] == bag:
                return _REPEATED, vertex, bag
            last_bag[vertex] = bag
            if tops[vertex] < 0:
                tops[vertex] = bag
    for vertex in range(len(tops)):
        if tops[vertex] < 0:
            return _MISSING, vertex, 0

    last_bag = np.full(len(tops), -1, np.int64)
    for bag in order:
        members = bags.vertices[bags.offsets[bag] : bags.offsets[bag + 1]]
        for vertex in members:
            last_bag[vertex] = bag
        for child in tree.neighbours[tree.offsets[bag] : tree.offsets[bag + 1]]:
            if ranks[child] > ranks[bag]:
                for vertex in bags.vertices[bags.offsets[child] : bags.offsets[child + 1]]:
                    if last_bag[vertex] != bag and tops[vertex] != child:
                        return _DISCONNECTED, vertex, child
        for vertex in members:
            if tops[vertex] == bag:
                for other in graph.neighbours[graph.offsets[vertex] : graph.offsets[vertex + 1]]:
                    if ranks[tops[other]] <= ranks[bag] and last_bag[other] != bag:
                        return _UNCOVERED, min(vertex, other), max(vertex, other)
    return _FINE, 0, 0


PROBLEM = Problem(
    name="treewidth",
    goal="least width",
    maximise=False,
    instance_ending=".gr",
    layout="a line `s td BAGS LARGEST_BAG n`, a line `b i v...` for each bag, and a line `i j` for each tree edge",
    solution_ending=".td",
    write_instance=partial(write_graph, word="tw"),
    read_solution=lambda text, instance: (read_decomposition(text, instance.graph.vertex_count), None),
    write_solution=lambda solution, instance, _width: write_decomposition(solution, instance.graph.vertex_count),
    named=labelled_csv.DECOMPOSITION,
    objects=python_objects.DECOMPOSITION,
    check=checked_width,
    plain_solution=lambda instance: TreeDecomposition.from_bags([range(instance.graph.vertex_count)]),
    status_excess=1,
    open_ended=(NAMES,),
    has_long_solutions=True,
    other_forms=(
        SolutionForm("inddgo", (".tree",), lambda solution, *_: write_inddgo_decomposition(solution)),
        SolutionForm(
            "graphviz", (".dot", ".gv", ".gviz"), lambda solution, _, labels: draw_decomposition(solution, labels)
        ),
        SolutionForm(
            "order",
            (".order",),
            lambda solution, _, labels: write_vertices(order_of(solution), labels),
            lambda text, instance, labels: decomposition_of(instance.graph, read_vertices(text, labels)),
            lambda text, _: is_order(text),
        ),
    ),
    certificates=Certificates(
        "a contraction",
        ".ctr",
        partial(read_column, counted_from=1),
        partial(write_column, counted_from=1),
        checked_contraction,
    ),
)
