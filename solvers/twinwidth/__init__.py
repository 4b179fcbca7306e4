"""Twin-width. A solution is an array of n - 1 rows (x, y), each of which merges y into x."""
