"""The machinery of `tuple_dp`, with a module for each kind of node. Start at `tuples`."""
