"""Treewidth. A solution is a TreeDecomposition."""
