"""The formats that have a grammar and attributes. Start at `graphml`."""
