"""Other commits of the user's repository, for `regress --against`. Start at `revision`, and then `witness`."""
