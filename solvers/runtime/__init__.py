"""What solvers share while they run: pacing, the best so far, and getting ready. Start at `pacing`."""
