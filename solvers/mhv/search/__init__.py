"""The local searches of `expansion` and `auto`. Start at `local_search`."""
