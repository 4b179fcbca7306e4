"""The harness's own cost."""

import tempfile
import time
from pathlib import Path

from tests.benchmarks.running import run_suite


def overhead():
    def tiny(count):
        with tempfile.TemporaryDirectory() as folder:
            instances = [{"generator": "lewis", "n": 30, "count": count}]
            return run_suite("tiny", instances, ["greedy", "growth"], Path(folder, "s.duckdb"), seeds=[1, 2, 3, 4, 5])

    tiny(1)
    start = time.perf_counter()
    runs = tiny(500)
    print(f"{len(runs)} runs took {1000 * (time.perf_counter() - start) / len(runs):.1f} ms each, all included")
