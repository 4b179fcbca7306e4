"""The harness's own cost."""

import subprocess
import tempfile
import time
from pathlib import Path

from tests.benchmarks.million import million_runs
from tests.benchmarks.running import run_suite
from tests.support.processes import WIDTHBENCH


def seconds_for(*arguments):
    started = time.perf_counter()
    subprocess.run([WIDTHBENCH, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def planning():
    with tempfile.TemporaryDirectory() as folder:
        for instances, seeds in ((100_000, 1), (10_000, 10)):
            suite = Path(folder, "many.toml")
            tables = f'[[instances]]\ngenerator = "lewis"\nn = 1000\ncount = {instances}\n[[solvers]]\nname = "greedy"'
            suite.write_text(f'problem = "mhv"\nseeds = {list(range(seeds))}\n{tables}')
            seconds = seconds_for("run", suite, "--dry-run", "--db", Path(folder, "s.duckdb"))
            print(f"planning {instances:,} instances x {seeds} seeds took {seconds:.1f} s")


def million_rows():
    """Made-up runs of 20 solvers. The time is the whole command's, and the median of five."""
    for instances in (1000, 50_000):
        with tempfile.TemporaryDirectory() as folder:
            store = million_runs(Path(folder, "s.duckdb"), instances)
            seconds = sorted(seconds_for("leaderboard", "--db", store) for _ in range(5))[2]
            print(f"the leaderboard of a million runs on {instances:,} instances took {seconds:.2f} s")


def overhead():
    def tiny(count):
        with tempfile.TemporaryDirectory() as folder:
            instances = [{"generator": "lewis", "n": 30, "count": count}]
            return run_suite("tiny", instances, ["greedy", "growth"], Path(folder, "s.duckdb"), seeds=[1, 2, 3, 4, 5])

    tiny(1)
    start = time.perf_counter()
    runs = tiny(500)
    print(f"{len(runs)} runs took {1000 * (time.perf_counter() - start) / len(runs):.1f} ms each, all included")
