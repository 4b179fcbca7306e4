"""The DuckDB file that holds every result. All SQL is in this package. Start at `schema`."""
