"""Searches a solver's parameters with SMAC3. Its trials are ordinary stored runs."""
