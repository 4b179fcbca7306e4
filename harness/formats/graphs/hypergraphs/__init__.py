"""Formulas, graphical models and hypergraphs, which stand for a graph in three ways. Start at `hypergraph`."""
