"""Trigraphs, and sequences of contractions. Start at `trigraph`."""
