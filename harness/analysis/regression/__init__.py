"""Compares a candidate with a baseline, run by run. Start at `verdicts`."""
