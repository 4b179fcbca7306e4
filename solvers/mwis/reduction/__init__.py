"""Reductions that keep an optimum. Start at `core`."""
