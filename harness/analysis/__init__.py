"""Scores, rankings and verdicts, for the terminal and the dashboard alike. Start at `comparable`."""
