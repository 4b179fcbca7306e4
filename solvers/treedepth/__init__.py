"""Treedepth. A solution is an array of each vertex's parent, with -1 for a root."""
