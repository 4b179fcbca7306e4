"""The four strategies of `fluid`. Start at `scores`."""
