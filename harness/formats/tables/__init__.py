"""The tables that users keep beside a suite. Start at `known_values`."""
