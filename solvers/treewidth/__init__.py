"""The solvers of treewidth, which give a TreeDecomposition. Other problems use them. Start at `min_fill`."""
