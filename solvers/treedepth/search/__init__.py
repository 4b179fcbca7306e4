"""The search of `auto`, which lowers a tree's deepest branches. Start at `rounds`."""
