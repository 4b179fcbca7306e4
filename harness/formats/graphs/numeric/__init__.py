"""The formats that number their vertices and state their size. Start at `dimacs`."""
