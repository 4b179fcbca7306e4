"""The main loop of `red_alert`, which contracts the best of sampled pairs. Start at `schedule`."""
