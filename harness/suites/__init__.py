"""What to run: instances from files and generators, solvers with their grids, and limits."""
