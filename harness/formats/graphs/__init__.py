"""Graph files, with a module for each format in the folders here. Start at `reading`."""
