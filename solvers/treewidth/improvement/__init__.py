"""Local improvement of an elimination order, around one of its widest bags. Start at `candidate`."""
