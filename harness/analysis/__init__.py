"""Ranking and statistics, for the terminal and the dashboard alike."""
