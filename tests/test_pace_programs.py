"""`widthbench-treewidth` and its like, started as other tools start FlowCutter."""

import re
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import psutil
import pytest

from tests.support.graph_files import pace
from tests.support.processes import wait_for


def start(problem, graph):
    Path("g.gr").write_text(pace(nx.convert_node_labels_to_integers(graph, 1)))
    with Path("g.gr").open() as stdin, Path("answer").open("w") as stdout:
        program = Path(sys.executable).with_name(f"widthbench-{problem}")
        return subprocess.Popen([program, "-s", "-42"], stdin=stdin, stdout=stdout)


@pytest.mark.parametrize(("problem", "value"), [("treewidth", 2), ("twinwidth", 2), ("treedepth", 4)])
def test_it_stops_by_itself_on_a_proof(widthbench, problem, value):
    assert start(problem, nx.cycle_graph(7)).wait(600) == 0
    assert widthbench("verify", problem, "g.gr", "answer").out == f"{value}\n"


@pytest.mark.parametrize("problem", ["treewidth", "twinwidth", "treedepth"])
def test_it_answers_sigterm(widthbench, problem):
    process = start(problem, nx.gnm_random_graph(400, 2000, 1))
    wait_for(psutil.Process(process.pid).children)
    process.send_signal(signal.SIGTERM)
    assert process.wait(600) == 0
    assert widthbench("verify", problem, "g.gr", "answer").status == 0


@pytest.mark.parametrize("graph", [nx.complete_graph(4), nx.petersen_graph()])
def test_a_decomposition_is_its_header_bags_and_at_least_one_edge(scratch, graph):
    assert start("treewidth", graph).wait(600) == 0
    assert re.fullmatch(r"s td .*\n(b .*\n)+(\d+ \d+\n)+", Path("answer").read_text())
