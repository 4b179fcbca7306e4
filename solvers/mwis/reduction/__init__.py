"""Reductions that keep an optimum. Start at `rules`."""
