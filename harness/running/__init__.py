"""Turns suites into stored runs. Start at `coordinator/batch.py`.

The `coordinator` hands runs to a `worker`, which starts each by one of the `launchers`, watched by `processes`.
"""
