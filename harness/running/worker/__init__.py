"""One run, from loading its instance to checking its answer. Start at `tasks`."""
