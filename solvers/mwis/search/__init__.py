"""What `auto` and `mip` search and bound with. Start at `annealing`."""
