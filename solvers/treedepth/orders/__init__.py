"""Orders of the vertices, and the forests that they stand for. Start at `elimination_forest`."""
