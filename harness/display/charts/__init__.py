"""Figure builders: frames in, a plotly figure out. Each module says in words how its charts are read."""
