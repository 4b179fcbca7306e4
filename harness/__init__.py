"""Runs solvers over suites, checks their answers, stores the results and ranks them."""
