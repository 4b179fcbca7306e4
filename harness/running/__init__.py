"""Turns suites into stored runs.

The coordinator (`batch`) hands runs to long-lived workers (`pool`, `worker`). A worker loads the instance and the
compiled solver, forks a process that does nothing but solve (`forked`) or starts the user's program (`external`),
holds it to its limits (`supervising`), and checks what comes back (`judging`). Only the coordinator writes the store.
"""
