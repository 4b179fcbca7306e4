"""Safe reductions, which any MHV solver can put in front of itself. Start at `parts`."""
