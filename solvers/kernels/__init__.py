"""Data structures that solvers of several problems share."""
