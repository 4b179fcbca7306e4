"""Starts each kind of solver, and gives back an `attempt`. Start at `program`; ours take a `fork`."""
