"""The solvers of twin-width, which give n - 1 rows (x, y) that each merge y into x. Start at `greedy`."""
