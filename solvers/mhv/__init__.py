"""Maximum Happy Vertices. A solution is an array with the colour of each vertex."""
