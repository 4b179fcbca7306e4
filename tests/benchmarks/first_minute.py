"""What a newcomer waits for, each time with an empty cache."""

import resource
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import networkx as nx
import pandas as pd

from tests.benchmarks.running import show
from tests.support.cold_cache import cold_cache
from tests.support.processes import WIDTHBENCH

PROBLEMS = {"mhv": ",q=0.2", "twinwidth": "", "mwis": ",max_weight=9", "treedepth": "", "treewidth": ""}
LIBRARY_CALL = """
import sys, widthbench
print(widthbench.solve(sys.argv[1], widthbench.read_graph(sys.argv[2], sys.argv[1]), time_limit=1).value)
"""


def seconds_cold(*command):
    with cold_cache() as environment:
        started = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True, env=environment)
        return time.perf_counter() - started


def first_answer():
    """Random graphs of degree 6, with a limit of 1 s."""
    rows = {}
    with tempfile.TemporaryDirectory() as folder:
        for problem, values in PROBLEMS.items():
            for size in (40, 99):
                file = Path(folder, f"{problem}-{size}.txt")
                made = [WIDTHBENCH, "generate", f"lewis:n={size},degree=6{values}", "--problem", problem]
                subprocess.run([*made, "--output", file], check=True, capture_output=True)
                rows[problem, size] = {
                    "solve": seconds_cold(WIDTHBENCH, "solve", problem, file, "--time-limit", "1"),
                    "library": seconds_cold(sys.executable, "-c", LIBRARY_CALL, problem, file),
                }
    show(pd.DataFrame(rows).T)


def sigterm():
    """Seconds from the signal to the exit, by the seconds after the start at which it is sent."""
    rows = {}
    with tempfile.TemporaryDirectory() as folder:
        file, solution = Path(folder, "graph.gr"), Path(folder, "solution")
        for size in (300, 5000, 100_000):
            edges = "".join(f"{u + 1} {v + 1}\n" for u, v in nx.gnm_random_graph(size, 3 * size, seed=1).edges)
            file.write_text(f"p tw {size} {3 * size}\n{edges}")
            for problem in ("treewidth", "twinwidth", "treedepth"):
                rows[problem, size] = {}
                for delay in (2, 5, 12):
                    with cold_cache() as environment, solution.open("w") as out:
                        command = [f"{WIDTHBENCH}-{problem}", file]
                        process = subprocess.Popen(command, stdout=out, stderr=subprocess.DEVNULL, env=environment)
                        time.sleep(delay)
                        process.send_signal(signal.SIGTERM)
                        sent = time.perf_counter()
                        assert process.wait() == 0
                        rows[problem, size][delay] = time.perf_counter() - sent
                    subprocess.run([WIDTHBENCH, "verify", problem, file, solution], check=True, capture_output=True)
    show(pd.DataFrame(rows).T)


def compiling():
    for jobs in ("1", "2"):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        seconds = seconds_cold(WIDTHBENCH, "compile", "--jobs", jobs)
        used = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        print(f"compile --jobs {jobs} took {seconds:.0f} s, and {used:.0f} s of processor time")
