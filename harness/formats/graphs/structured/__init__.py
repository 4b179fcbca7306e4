"""The formats that have a grammar and attributes. Start at `nodes`, which they all fill."""
