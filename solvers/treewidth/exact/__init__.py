"""Exact treewidth by Tamaki's two algorithms, on graphs whose vertices' neighbours are rows of bits. Start at `proof`.

A block is a component that a minimal separator leaves, with all of that separator as its border. It is feasible if
it and its border have a decomposition of width k, in which one bag, its cap, holds the border. It is small if a larger
block has the same border. Bags are potential maximal cliques (PMCs): the maximal cliques of minimal triangulations.
"""
