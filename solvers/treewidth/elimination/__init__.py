"""Greedy elimination: take the vertex of least degree or least fill, make its neighbours a clique, and repeat.

Degrees and fills are exact, and kept up to date edge by edge. The graph is held as lists and a hash set while it is
large and sparse, and as a bit matrix, rebuilt each time it halves, once that is faster. Start at `greedy`.
`quotient_graph` and `minimal_search` serve the heuristics that store no fill.
"""
