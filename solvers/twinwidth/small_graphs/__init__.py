"""Searches through the sequences of a small trigraph, for good ones and for proofs. Start at `states`."""
