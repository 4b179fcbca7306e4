"""Upper bounds by linear and integer programming. Start at `relaxation`."""
