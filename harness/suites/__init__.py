"""What to run: `instances`, `entrants` and limits. Start at `suite`, which `suite_files` reads from TOML."""
