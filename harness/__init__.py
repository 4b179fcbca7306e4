"""Runs solvers over suites, checks their answers, stores the results and ranks them.

docs/architecture.md has the layers. Start at `cli/run.py`.
"""
