"""Exact treedepth. `decision.py` says whether a depth is enough, and `prover.py` chooses what to ask it."""
