"""Graph algorithms on arrays, usable without the harness."""
