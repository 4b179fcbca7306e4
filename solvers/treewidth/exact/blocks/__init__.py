"""PID's search, which builds feasible blocks from smaller ones. Start at `pid_search`."""
