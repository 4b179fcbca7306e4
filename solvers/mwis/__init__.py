"""The solvers of maximum weight independent set, which give an array of the chosen vertices. Start at `greedy`."""
