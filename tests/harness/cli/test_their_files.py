"""Graphs with labels and second files, through the commands."""

import csv
import json
from pathlib import Path

import networkx as nx
import pytest

from tests.support.graph_files import MORE_WRITERS, WRITERS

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
    assert "passed over 3 files in graphs: README.txt, known.csv, times.csv" in done.err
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
        ("solve treewidth ring.csv --graph dual", "this is a graph already"),
        ("solve treewidth ring.csv --graph primel", "did you mean 'primal'"),
        ("convert ring.csv ring.csv", "would overwrite this file"),
        ("convert ring.csv ring.png", "or give --output-format"),
        ("run demo --weights weights.csv", "are for files"),
    ],
)
def test_misuse_names_its_cause(widthbench, ring, arguments, message):
    done = widthbench(*arguments.split())
    assert (done.status, message in done.err) == (2, True), done.err


def test_a_folder_takes_the_new_formats_by_ending_or_content_and_lists_of_graphs(widthbench, sql):
    Path("graphs").mkdir()
    graph = nx.convert_node_labels_to_integers(nx.petersen_graph(), 1)
    names = {"gml": "a.gml", "konect": "out.b1", "cnf": "c", "labelled matrix": "d.csv", "lad": "e.lad", "dot": "f.dot"}
    for writer, name in names.items():
        Path("graphs", name).write_text(MORE_WRITERS[writer](graph))
    Path("graphs/two.mat").write_text("\n".join([MORE_WRITERS["matrix"](graph)] * 2))
    Path("graphs/g.clq.b").write_bytes(MORE_WRITERS["binary dimacs"](graph))
    Path("graphs/words.txt").write_text("apple\nbanana\n" * 300)
    Path("graphs/Makefile").write_text("all:\n\techo 1 2\n")
    done = widthbench("run", "--problem", "treewidth", "graphs", "--solver", "min-degree")
    assert (done.status, done.err.count("words.txt"), "1 file in graphs: Makefile" in done.err) == (2, 1, True)
    found = sql("SELECT instance, n, m FROM results ORDER BY 1")
    assert found == [(name, 10, 15) for name in ("a", "c", "d", "e", "f", "g", "out.b1", "two_1", "two_2")]


def test_a_formulas_graphs_are_instances_of_their_own(widthbench, sql):
    Path("f.cnf").write_text("p cnf 3 1\n1 2 3 0\n")
    tables = "".join(f'[[instances]]\nfiles = "f.cnf"\ngraph = "{name}"\n' for name in ("primal", "dual"))
    Path("s.toml").write_text(f'problem = "treewidth"\n{tables}')
    widthbench("run", "s.toml", "--solver", "min-degree")
    widthbench("run", "--problem", "treewidth", "f.cnf", "--graph", "incidence", "--solver", "min-degree")
    assert sql("SELECT instance, value FROM results ORDER BY 1") == [("f", 2), ("f_dual", 0), ("f_incidence", 1)]


def test_inspect_shows_what_was_understood_and_goes_on_after_a_bad_file(widthbench, ring):
    Path("w.col").write_text("p edge 4 2\ne 1 2\ne 2 1\nn 1 0.5\n")
    done = widthbench("inspect", "absent", "w.col")
    assert (done.status, "absent: no such file" in done.err) == (2, True)
    assert done.out.splitlines()[:4] == [
        "w.col: dimacs, 4 vertices, 1 edge, 3 components",
        "  labels: 1, 2, 3, 4",
        "  weights: 35 in total",
        "  note: dropped 1 repeated edge",
    ]
    (facts,) = json.loads(widthbench("inspect", "ring.csv", "--json", *SECOND["mhv"]).out)
    assert [facts[key] for key in ("format", "n", "m", "precoloured")] == ["edges", 6, 6, 2]
    assert sorted(facts["labels"]) == sorted(NAMES)


@pytest.mark.parametrize("ending", [".gr", ".col.gz", ".graph", ".graphml", ".edges", ".csv"])
def test_convert_keeps_the_graph_its_weights_and_its_labels(widthbench, ring, ending):
    Path("ring.csv").write_text(Path("ring.csv").read_text() + "alone,\n")
    assert widthbench("convert", "ring.csv", f"out{ending}", *SECOND["mwis"]).status == 0
    table = f"out{ending.removesuffix('.gz')}.labels.csv"
    weights = {row["label"].lstrip("'"): row["weight"] for row in csv.DictReader(Path(table).read_text().splitlines())}
    assert weights == dict(zip([*NAMES, "alone"], "5151511", strict=True))
    second = ["--weights", table] * (ending in (".gr", ".edges", ".csv"))
    (facts,) = json.loads(widthbench("inspect", f"out{ending}", "--json", *second).out)
    assert [facts[key] for key in ("n", "m", "components", "total_weight")] == [7, 6, 2, 19]


@pytest.mark.parametrize(
    ("content", "options", "value", "remark"),
    [
        ("2\n1\n3\n", [], "2", ""),
        ("1\n0\n1\n", [], "2", ""),
        ("3\n1\n", [], "2", "read as a list"),
        ("1\n3\n", [], "1", "also valid as a list, with the value 2: choose with --solution-format"),
        ("1\n3\n", ["--solution-format", "list"], "2", ""),
        ("3\n1\n", ["--solution-format", "standard"], "", "states the value 3"),
        ("1\n1\n0\n", [], "", "both ends of the edge 1 2"),
        ("", [], "", "empty"),
        ("weight;Vertex;remark\n1;1;x\n1;3;\n", [], "2", ""),
    ],
)
def test_independent_sets_as_other_programs_write_them(widthbench, content, options, value, remark):
    Path("path.gr").write_text("p tw 3 2\n1 2\n2 3\n")
    Path("answer").write_text(content)
    done = widthbench("verify", "mwis", "path.gr", "answer", *options)
    assert (done.status, done.out.strip(), bool(done.err)) == (int(not value), value, bool(remark))
    assert remark in done.err


def test_a_program_is_held_to_the_standard_format_unless_its_entry_names_another(widthbench, sql):
    Path("path.gr").write_text("p tw 3 2\n1 2\n2 3\n")
    suite = 'problem = "mwis"\n[[instances]]\nfiles = "path.gr"\n'
    for name, numbers in zip("abcd", ("13", "13", "31", "101"), strict=True):
        suite += f'[[solvers]]\nname = "{name}"\ncommand = {json.dumps(["echo", chr(10).join(numbers)])}\n'
        suite += 'solution_format = "list"\n' * (name == "b")
    Path("s.toml").write_text(suite)
    widthbench("run", "s.toml")
    rows = sql("SELECT value, message FROM results ORDER BY solver")
    assert [value for value, _ in rows] == [1, 2, None, 2]
    assert 'solution_format = "list"' in rows[2][1]


def test_a_colouring_with_its_columns_swapped_and_one_more(widthbench, ring):
    colours = ["Red", "red", "blue", "blue", "blue", "red"]
    write_rows("answer.csv", [("Color", "note", "vertex"), *zip(colours, [""] * 6, NAMES, strict=True)])
    assert widthbench("verify", "mhv", "ring.csv", "answer.csv", *SECOND["mhv"]).out == "2\n"


def test_an_elimination_order_is_in_the_files_labels_and_verifies(widthbench, ring):
    order = widthbench("solve", "treewidth", "ring.csv", "-s", 3, "--output-format", "order").out.splitlines()
    assert sorted(order) == sorted(NAMES)
    for lines, verdict in (
        (order, "2\n"),
        (NAMES[1:], "vertex Zoë is not in the order"),
        ([*NAMES, "7"], "7 is twice"),
    ):
        Path("order").write_text("\n".join(lines))
        done = widthbench("verify", "treewidth", "ring.csv", "order")
        assert verdict in (done.out or done.err)
