"""Watches, measures and ends a solver's processes. It knows nothing of graphs. Start at `supervisor`."""
