"""What solvers share while they run: taking turns, pacing, the best so far, and warming up. Start at `scheduler`."""
