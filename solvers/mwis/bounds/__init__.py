"""Upper bounds from cliques, and the exact search that rests on them. Start at `cliques`."""
