"""LEX-M (Rose, Tarjan and Lueker 1976)."""

from solvers.treewidth.elimination.minimal_search import minimal_order
from solvers.treewidth.orders.heuristics import ordering

ordering("lex-m", "A minimal triangulation, by lexicographic breadth-first search.", gives_start=False)(
    lambda graph, first, random, budget: minimal_order(graph, True, first, random, budget)
)
