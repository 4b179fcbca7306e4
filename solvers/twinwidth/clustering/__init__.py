"""The main heuristic of `auto`: clustering under a limit on the red degrees. Start at `schedule`."""
