"""The harness's own cost."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness.running.coordinator.pool import _ONE_THREAD
from tests.benchmarks.million import million_runs
from tests.benchmarks.running import run_suite
from tests.support.processes import WIDTHBENCH

BARE_FORKS = """
import os, time
import harness.running.worker.loop
from harness.running.worker.speed_probe import probe_seconds
from solvers.registry import variant
from solvers.runtime.warm_up import warm_up

probe_seconds(), warm_up(variant("mhv", "greedy")), warm_up(variant("mhv", "growth"))
started = time.perf_counter()
for _ in range(500):
    os.waitpid(os.fork() or os._exit(0), 0)
print((time.perf_counter() - started) / 500)
"""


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


def bare_fork_seconds():
    """Of a process that has loaded what a worker has, and whose child exits at once."""
    return float(subprocess.check_output([sys.executable, "-c", BARE_FORKS], env=os.environ | _ONE_THREAD))


def overhead():
    def tiny(count):
        with tempfile.TemporaryDirectory() as folder:
            instances = [{"generator": "lewis", "n": 30, "count": count}]
            return run_suite("tiny", instances, ["greedy", "growth"], Path(folder, "s.duckdb"), seeds=[1, 2, 3, 4, 5])

    tiny(1)
    before, start = bare_fork_seconds(), time.perf_counter()
    runs = tiny(500)
    each, bare = (time.perf_counter() - start) / len(runs), (before + bare_fork_seconds()) / 2
    print(f"{len(runs)} runs took {1000 * each:.1f} ms each, all included")
    print(f"a bare fork and wait of a worker took {1000 * bare:.1f} ms, so a run takes {each / bare:.2f} times that")
