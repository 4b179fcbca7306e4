"""Compares a candidate with a baseline, run by run: `pairs` matches the runs, and `verdicts` judges them."""
