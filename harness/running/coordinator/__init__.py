"""Plans the runs, hands them to workers here or on a cluster, and alone writes the store. Start at `batch`."""
