import gzip
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from harness.problems.catalogue import PROBLEMS
from harness.running.launchers.attempt import Attempt
from harness.running.worker.answer_check import judge
from solvers.contract import Progress
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.instance import Instance

SOLVE = ("solve", "treewidth", "g.gr", "--output", "g.td", "--certificate", "g.ctr")
VERIFY = ("verify", "treewidth", "g.gr", "g.td", "--certificate", "g.ctr")


@pytest.fixture(autouse=True)
def graph_file(scratch):
    """Petersen's graph, and an edge apart from it."""
    edges = [*nx.petersen_graph().edges, (10, 11)]
    Path("g.gr").write_text("p tw 12 16\n" + "".join(f"{one + 1} {other + 1}\n" for one, other in edges))


def test_a_certificate_is_written_checked_and_re_solved(widthbench):
    assert widthbench(*SOLVE, "--solver", "rtw").status == 0
    assert "Its bound of 4 is a claim" in widthbench(*VERIFY).out
    result = widthbench(*VERIFY, "--solver", "pid")
    assert result.status == 0 and result.out.endswith("pid confirms its bound of 4, so the solution is optimal.\n4\n")
    result = widthbench(*VERIFY, "--solver", "min-fill")
    assert result.status == 1 and "unconfirmed" in result.err and not result.out


def test_a_stored_certificate_verifies_also_after_a_merge(widthbench, sql):
    widthbench("run", "--problem", "treewidth", "g.gr", "--solver", "rtw", "--solver", "pid", "--db", "other.duckdb")
    widthbench("merge", "other.duckdb")
    (files,) = sql("SELECT solutions.gzip, certificates.gzip FROM solutions JOIN certificates USING (run_id)")
    for name, packed in zip(("g.td", "g.ctr"), files, strict=True):
        Path(name).write_bytes(gzip.decompress(packed))
    assert widthbench(*VERIFY, "--solver", "pid").status == 0


@pytest.mark.parametrize(
    ("numbers", "cause"),
    [
        ("4  1 2 3 4 5 1 2 3 4 5 0 0", None),
        ("4  1 2 3 4 5 1 2 3 4 5 6 6", None),
        ("5  1 2 3 4 5 1 2 3 4 5 0 0", "states the bound 5, but the solution has the value 4"),
        ("4  1 1 3 4 2 1 1 3 4 2 0 0", "states the bound 4, but pid finds 3"),
        ("4  1 2 3 4 5 2 1 3 4 5 0 0", "part 1 is not connected: no path in it joins 1 and 7"),
        ("4  1 2 3 4 5 1 2 3 4 5 5 5", "part 5 is not connected"),
        ("4  1 2 3 4 5 1 2 3 4 0 0 0", "of the neighbours 5 and 10, only one is in a part"),
        ("4  1 2 3 4 6 1 2 3 4 6 0 0", "part 5 is empty"),
        ("4  1 2 3 4 5 1 2 3 4 5 0 99", "vertex 12 is in part 99"),
        ("4  1 2 3", "parts for 3 vertices, not for 12"),
        ("4  0 0 0 0 0 0 0 0 0 0 0 0", "pid finds -1"),
        ("4  x", "g.ctr:2"),
    ],
)
def test_a_wrong_certificate_is_rejected_with_its_reason(widthbench, numbers, cause):
    assert "has found no certificate" in widthbench(*SOLVE, "--solver", "pid").err
    Path("g.ctr").write_text("\n".join(numbers.split()))
    result = widthbench(*VERIFY, "--solver", "pid")
    assert (result.status, (cause or "") in result.err) == (int(cause is not None), True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("solve", "twinwidth", "g.gr", "--certificate", "c"), "twinwidth has no certificates"),
        ((*SOLVE[:-1], "g.td"), "the certificate would overwrite this file"),
        ((*VERIFY[:4], "--solver", "pid"), "for re-solving a --certificate"),
    ],
)
def test_misuse_is_status_2(widthbench, arguments, cause):
    result = widthbench(*arguments)
    assert result.status == 2 and cause in result.err


def test_a_run_with_a_false_certificate_is_invalid():
    answer = Progress(TreeDecomposition.from_bags([[0, 1, 2]]), 2, 2, np.array([0, 1, 0]))
    result = judge(PROBLEMS["treewidth"], Instance(Graph(3, [(0, 1), (1, 2)])), Attempt(best=answer))
    assert (result.status, result.value, result.bound) == ("invalid", None, None)
