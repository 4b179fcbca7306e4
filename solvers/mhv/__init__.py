"""The solvers of Maximum Happy Vertices, which give an array of each vertex's colour. Start at `greedy`."""
