"""Lower bounds and safe reductions, both by contracting edges. Start at `contraction_degeneracy`."""
