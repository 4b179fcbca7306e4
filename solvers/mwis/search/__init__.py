"""How `auto` searches what the reductions leave. Start at `portfolio`."""
