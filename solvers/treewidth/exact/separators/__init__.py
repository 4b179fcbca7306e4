"""Splits a graph at safe separators before any search. Start at `pieces`."""
