"""One module a problem: its files, and a checker that shares no algorithm with any solver. Start at `problem`."""
