"""Maximum weight independent set. A solution is an array of the chosen vertices."""
