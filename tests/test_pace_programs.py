"""`widthbench-treewidth` and its like, started as other tools start FlowCutter."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import psutil
import pytest

from solvers.graph import Graph
from solvers.instance import Instance
from solvers.registry import solve
from tests.support.graph_files import pace
from tests.support.processes import wait_for


def start(problem, graph, *options, **settings):
    Path("g.gr").write_text(pace(nx.convert_node_labels_to_integers(graph, 1)))
    with Path("g.gr").open() as stdin, Path("answer").open("w") as stdout:
        program = Path(sys.executable).with_name(f"widthbench-{problem}")
        return subprocess.Popen([program, "-s", "-42", *options], **{"stdin": stdin, "stdout": stdout} | settings)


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


@pytest.mark.parametrize("moment", ["reading", "solving"])
def test_however_early_it_is_stopped_it_is_as_good_as_min_degree(widthbench, moment):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(100, 100))
    expected = solve("treewidth", Instance(Graph.from_networkx(graph)), "min-degree", -42 % 2**63).value
    process = start("treewidth", graph, stdin=subprocess.PIPE)
    # That is more than a pipe holds, so the program has begun to read.
    process.stdin.write(Path("g.gr").read_bytes())
    if moment == "reading":
        process.send_signal(signal.SIGTERM)
    process.stdin.close()
    if moment == "solving":
        wait_for(psutil.Process(process.pid).children)
        process.send_signal(signal.SIGTERM)
    assert process.wait(600) == 0
    assert int(widthbench("verify", "treewidth", "g.gr", "answer").out) <= expected


def test_it_can_wait_for_the_signal_and_no_signal_cuts_its_answer_short(widthbench):
    unbuffered = os.environ | {"PYTHONUNBUFFERED": "1"}
    process = start("treewidth", nx.path_graph(15_000), "--wait", stdout=subprocess.PIPE, env=unbuffered)
    printed = process.stdout.read(1)
    process.send_signal(signal.SIGTERM)
    Path("answer").write_bytes(printed + process.stdout.read())
    assert (process.wait(600), widthbench("verify", "treewidth", "g.gr", "answer").out) == (0, "1\n")

    process = start("treewidth", nx.cycle_graph(7), "--wait")
    wait_for(Path("answer").read_text)
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(0.5)
    process.terminate()
    assert process.wait(600) == 0
