"""MCS-M (Berry, Blair, Heggernes and Peyton 2004)."""

from solvers.treewidth.elimination.minimal_search import minimal_order
from solvers.treewidth.orders.heuristics import ordering

ordering("mcs-m", "A minimal triangulation, by maximum cardinality search.", gives_start=False)(
    lambda graph, first, random, budget: minimal_order(graph, False, first, random, budget)
)
