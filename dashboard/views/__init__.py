"""One module a page. Start at `leaderboard`."""
