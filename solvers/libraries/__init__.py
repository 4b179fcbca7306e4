"""Other people's code, held to a solver's budget. Start at `foreign_calls`."""
