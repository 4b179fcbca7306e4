"""The solvers that can enter a suite: ours, and users' programs and functions. Start at `kinds`."""
