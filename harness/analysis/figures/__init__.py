"""The figures that are worked out from comparable runs, with a module for each kind. Start at `duels`."""
