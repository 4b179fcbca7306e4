"""Searches a solver's parameters with SMAC3. Start at `search`."""
