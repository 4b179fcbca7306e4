"""An MHV instance as kernels see it, and the cut that recolours it. Start at `precoloured`."""
