"""Results for the terminal, Markdown, LaTeX, CSV, JSON and JUnit. Start at `leaderboards`."""
