"""How kernels are compiled and cached: the bottom layer, which imports no other. Start at `decorators`."""
