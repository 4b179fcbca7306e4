"""The solvers of treedepth, which give each vertex's parent, or -1 for a root. Start at `fluid`."""
