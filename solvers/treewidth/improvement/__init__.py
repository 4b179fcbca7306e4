"""Local improvement of an elimination order, on bit sets, in a region around one of its widest bags."""
