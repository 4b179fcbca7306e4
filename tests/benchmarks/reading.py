"""Reads ten million random edges in each format, in a fresh process."""

import subprocess
import sys
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

from harness.formats.text.number_writer import format_lines, format_table
from solvers.graph import Graph
from tests.benchmarks.running import show
from tests.support import graph_files

_READ = """
import re, sys, time
from pathlib import Path
from harness.formats.graphs.reading import read_instance
from harness.formats.text.files import read_text
for name in sys.argv[1:]:
    start = time.perf_counter()
    count = read_instance(read_text(Path(name))).instance.graph.edge_count
seconds, status = time.perf_counter() - start, Path("/proc/self/status").read_text()
print(count, seconds, int(re.search(r"VmHWM:\\s*(\\d+)", status)[1]) / 1024)
"""


def _files(count, edges):
    graph = Graph(count, edges)
    plain, size = format_table(edges + 1), len(edges)
    yield "pace", b"p tw %d %d\n" % (count, size) + plain
    yield "dimacs", b"p edge %d %d\n" % (count, size) + format_table(edges + 1, b"e ")
    yield (
        "metis",
        b"%d %d\n" % (count, graph.edge_count) + format_lines(graph.adjacency.offsets, graph.adjacency.neighbours + 1),
    )
    banner = b"%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n" % (count, count, size)
    yield "mtx", banner + plain.replace(b"\n", b" 0.5\n")
    yield "edges", plain
    yield "csv, short labels", b"source,target\n" + format_table(edges, b"v").replace(b" ", b",v")
    yield "csv, long labels", b"source,target\n" + format_table(edges, b"vertex-").replace(b" ", b",vertex-")


def _row(name, small, large, folder):
    """A small file first, which loads the kernels."""
    for path, content in (("small", small), ("large", large)):
        Path(folder, path).write_bytes(content)
    printed = subprocess.check_output([sys.executable, "-c", _READ, "small", "large"], cwd=folder)
    return name, len(large) / 2**20, *map(float, printed.split())


def reading():
    """GraphML gets a million edges."""
    random = np.random.default_rng(1)
    small, large = (_files(count, random.integers(count, size=(10 * count, 2))) for count in (100, 1_000_000))
    with tempfile.TemporaryDirectory() as folder:
        rows = [_row(name, tiny, content, folder) for (name, tiny), (_, content) in zip(small, large, strict=True)]
        graphml = (graph_files.WRITERS["graphml"](nx.gnm_random_graph(n, 10 * n, 1)).encode() for n in (100, 100_000))
        rows.append(_row("graphml", *graphml, folder))
    show(pd.DataFrame(rows, columns=["format", "file_mb", "edges", "seconds", "peak_mb"]))
