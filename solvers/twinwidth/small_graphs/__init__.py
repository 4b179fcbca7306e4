"""Searches through the sequences of a small trigraph: a beam for good ones, and branch and bound for proofs."""
