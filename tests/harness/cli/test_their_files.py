"""Graphs with labels and second files, through the commands."""

import csv
import json
from pathlib import Path

import networkx as nx
import pytest

from tests.support.graph_files import WRITERS

NAMES = ["Zoë", "=1+1", "#tag", 'a "b", c', "vertex", "7"]
SECOND = {"mhv": ["--precolours", "colours.csv"], "mwis": ["--weights", "weights.csv"]}


def write_rows(name, rows):
    with Path(name).open("w", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)


@pytest.fixture
def ring(scratch):
    write_rows("ring.csv", [("source", "target"), *nx.cycle_graph(NAMES).edges])
    write_rows("colours.csv", [("Zoë", "red"), ('a "b", c', "blue")])
    write_rows("weights.csv", zip(NAMES, [5, 1, 5, 1, 5, 1], strict=True))


@pytest.mark.parametrize(
    ("problem", "value"), [("mhv", 3), ("treewidth", 2), ("twinwidth", 2), ("treedepth", 4), ("mwis", 15)]
)
def test_a_solution_goes_from_numbers_to_labels_and_back(widthbench, ring, problem, value):
    def verified(*arguments):
        done = widthbench("verify", problem, "ring.csv", *arguments, *SECOND.get(problem, []))
        return done.out or done.err

    done = widthbench("solve", problem, "ring.csv", "--output", "numbers", *SECOND.get(problem, []))
    assert (done.status, "add --output-format names" in done.err) == (0, True)
    assert verified("numbers", "--output", "labels.csv") == verified("labels.csv", "--output", "again") == f"{value}\n"
    assert verified("again") == f"{value}\n"
    cells = {cell for row in csv.reader(Path("labels.csv").read_text().splitlines()) for cell in row}
    assert {"Zoë", "#tag"} <= cells and "=1+1" not in cells


def test_labels_on_stdout_and_in_a_verdict(widthbench, ring):
    done = widthbench("solve", "mwis", "ring.csv", "--output-format", "names", *SECOND["mwis"])
    assert (done.out, done.err) == ("vertex\nZoë\n#tag\nvertex\n", "")
    Path("wrong.csv").write_text("vertex\nZoë\n7\n")
    done = widthbench("verify", "mwis", "ring.csv", "wrong.csv")
    assert (done.status, "both ends of the edge Zoë 7 are chosen" in done.err) == (1, True)


def test_a_folder_of_every_format_with_a_bad_file_and_tables_among_them(widthbench, sql):
    Path("graphs").mkdir()
    graph = nx.convert_node_labels_to_integers(nx.petersen_graph(), 1)
    for name, write in WRITERS.items():
        Path(f"graphs/{name}.txt").write_text(write(graph))
    Path("graphs/bad.mtx").write_text(WRITERS["general matrix"](graph)[:-30])
    Path("graphs/loop.edges").write_text(WRITERS["edges"](graph) + "1 1\n")
    Path("graphs/known.csv").write_text("instance,value\nmetis,4\n")
    Path("graphs/times.csv").write_text("n,p,solver,seconds\n10,0.5,mine,3\n")
    Path("graphs/README.txt").write_text("Some graphs.\n")
    done = widthbench("run", "--problem", "mwis", "graphs", "--solver", "td-dp", "--seed", 1, "--seed", 2)
    assert (done.status, done.err.count("bad.mtx:"), done.err.count("loop.edges: dropped 1 loop")) == (2, 1, 1)
    assert "known.csv" not in done.err and "README" not in done.err
    assert sql("SELECT count(*), max(n), min(m) FROM results") == [(2 * len(WRITERS) + 2, 10, 15)]


def test_a_suite_finds_each_graphs_weights_and_notices_an_edit(widthbench, sql):
    for name, weight in (("a", 3), ("b", 8)):
        Path(f"{name}.csv").write_text("x,y\ny,z\n")
        Path(f"{name}-weights.csv").write_text(f"x,1\ny,{weight}\nz,1\n")
    table = 'files = "*.csv"\nweights = "{name}-weights.csv"\ninput_format = "edges"'
    Path("s.toml").write_text(f'problem = "mwis"\n[[instances]]\n{table}\n[[solvers]]\nname = "td-dp"\n')
    assert widthbench("run", "s.toml", "--label", "one").status == 0
    Path("a-weights.csv").write_text("x,5\ny,1\nz,1\n")
    assert "1 new run (1 ok), 1 stored already" in widthbench("run", "s.toml", "--label", "one").out
    assert sql("SELECT instance, value FROM results ORDER BY 1") == [("a", 6), ("b", 8)]


def test_one_graph6_line_is_an_instance(widthbench):
    Path("g").write_text(">>graph6<<I~~}vPlr_\n")
    assert json.loads(widthbench("solve", "treewidth", "g", "--json").out)["value"] == 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve mhv ring.csv", "ring.csv: it has no precolours: give a file of rows 'vertex,colour' with --precolours"),
        ("solve treewidth ring.csv --weights weights.csv", "treewidth has no weights"),
        ("solve mwis ring.csv --weights weights.csv --output weights.csv", "would overwrite this file"),
        ("solve mwis ring.csv --input-format metsi", "did you mean 'metis'"),
        ("solve mwis ring.csv --input-format metis", "ring.csv:1: expected the METIS header"),
        ("run demo --weights weights.csv", "are for files"),
    ],
)
def test_misuse_names_its_cause(widthbench, ring, arguments, message):
    done = widthbench(*arguments.split())
    assert (done.status, message in done.err) == (2, True), done.err
