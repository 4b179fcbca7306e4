"""What else is worked out from comparable runs, a kind of figure each. Start at `duels`."""
