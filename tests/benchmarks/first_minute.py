"""What a newcomer waits for, mostly with an empty cache."""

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
from tests.support.graph_files import pace
from tests.support.processes import WIDTHBENCH
from widthbench import treewidth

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


def one_second():
    """As sharpSAT-TD calls its decomposer, and with a warm cache. `ended` is in seconds after the start."""
    graphs = {
        "grid": nx.convert_node_labels_to_integers(nx.grid_2d_graph(100, 100)),
        "geometric": nx.random_geometric_graph(10_000, 0.02, seed=1),
        "scale-free": nx.barabasi_albert_graph(10_000, 2, seed=1),
        "random": nx.gnm_random_graph(10_000, 30_000, seed=1),
        "dense": nx.gnm_random_graph(1000, 100_000, seed=1),
    }
    subprocess.run([WIDTHBENCH, "compile", "treewidth"], check=True, capture_output=True)
    rows = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, graph in graphs.items():
            (file := Path(folder, "graph.gr")).write_text(pace(nx.convert_node_labels_to_integers(graph, 1)))
            rows[name] = {"min-degree": treewidth(graph, "min-degree")[0]}
            for delay in ("1", "2"):
                started = time.perf_counter()
                done = subprocess.run(
                    ["timeout", delay, f"{WIDTHBENCH}-treewidth", "--wait", file], capture_output=True
                )
                assert done.returncode == 124
                rows[name] |= {f"{delay} s": int(done.stdout.split(None, 4)[3]) - 1}
                rows[name] |= {f"{delay} s ended": time.perf_counter() - started}
    show(pd.DataFrame(rows).T)


def compiling():
    for jobs in ("1", "2"):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        seconds = seconds_cold(WIDTHBENCH, "compile", "--jobs", jobs)
        used = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        print(f"compile --jobs {jobs} took {seconds:.0f} s, and {used:.0f} s of processor time")
