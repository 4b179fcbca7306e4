"""The files and commands of treedepth and MWIS."""

import json
from pathlib import Path

import pytest

WEIGHTED_PATH = "p edge 4 3\nn 2 7\nn 3 0\ne 1 2\ne 2 3\ne 3 4\n"


def test_a_forest_is_written_and_verified_in_paces_format(widthbench):
    Path("path.gr").write_text("p tdp 3 2\n1 2\n2 3\n")
    assert widthbench("solve", "treedepth", "path.gr").out == "2\n2\n0\n2\n"
    for content, status, said in [("3\n0\n1\n2\n", 0, "3"), ("2\n0\n1\n2\n", 1, "states"), ("2\n0\n1\n1\n", 1, "2 3")]:
        Path("path.tree").write_text(content)
        done = widthbench("verify", "treedepth", "path.gr", "path.tree")
        assert (done.status, said in done.out + done.err) == (status, True)


@pytest.mark.parametrize(
    ("content", "answer"),
    [
        (WEIGHTED_PATH, "8\n2\n4\n"),
        ("p tw 3 2\n1 2\n2 3\n", "2\n1\n3\n"),
        ("p edge 3 2 9\nn 2 9\ne 1 2\ne 2 3\n", "2\n1\n3\n"),
        ("p edge 0 0\n", "0\n"),
    ],
    ids=["some weights", "PACE", "precolours are no weights", "empty"],
)
def test_a_set_is_written_after_its_weight(widthbench, content, answer):
    Path("graph").write_text(content)
    assert widthbench("solve", "mwis", "graph", "--output", "set").status == 0
    assert Path("set").read_text() == answer
    assert widthbench("verify", "mwis", "graph", "set").out.split()[-1] == answer.split()[0]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("n 1 -3", "graph:2: weight -3 is not in 0.."),
        ("n 1 2x", "graph:2: expected an integer, found '2x'"),
        ("n 1 3\nn 1 4", "graph:3: vertex 1 has two weights, 3 and 4"),
        ("n 3 1", "graph:2: vertex 3 is not in 1..2"),
        (f"n 1 {2**53}", "graph: the weights add up to more than"),
    ],
)
def test_a_bad_weight_gets_its_line_and_cause(widthbench, lines, message):
    Path("graph").write_text(f"p edge 2 0\n{lines}\n")
    done = widthbench("solve", "mwis", "graph")
    assert (done.status, message in done.err) == (2, True), done.err


def test_the_table_sizes_and_a_refusal_reach_the_results(widthbench, sql):
    widthbench("generate", "partial-k-tree:n=60,width=5,max_weight=20", "--output", "graphs/narrow.dimacs")
    widthbench("generate", "lewis:n=900,degree=6", "--problem", "mwis", "--output", "graphs/wide.dimacs")
    assert "\nn 60 " in Path("graphs/narrow.dimacs").read_text()
    widthbench("run", "--problem", "mwis", "graphs", "--solver", "td-dp")
    narrow, wide = sql("SELECT status, optimal, message FROM results ORDER BY instance")
    assert narrow[:2] == ("ok", True)
    assert wide[:2] == ("skipped", False)
    assert "cannot fit" in wide[2]
    alone = json.loads(widthbench("solve", "mwis", "graphs/narrow.dimacs", "--solver", "td-dp", "--json").out)
    assert "table entries" in narrow[2] == alone["message"]


def test_a_users_functions_get_weights_and_may_answer_in_plain_python(widthbench, sql):
    Path("path.dimacs").write_text(WEIGHTED_PATH)
    Path("mine.py").write_text(
        "def heaviest(graph): return {max(graph, key=lambda node: graph.nodes[node]['weight'])}\n"
        "def chain(graph): return {node: node - 1 if node else None for node in graph}\n"
    )
    for problem, function in (("mwis", "heaviest"), ("treedepth", "chain")):
        tables = f'[[instances]]\nfiles = "path.dimacs"\n[[solvers]]\nname = "mine"\nfunction = "mine.py:{function}"'
        Path(f"{problem}.toml").write_text(f'problem = "{problem}"\n{tables}')
    widthbench("run", "mwis.toml", "treedepth.toml")
    assert sql("SELECT problem, value FROM results ORDER BY problem") == [("mwis", 7), ("treedepth", 4)]


def test_weights_are_refused_for_a_problem_without_them(widthbench):
    done = widthbench("generate", "tree:n=5,max_weight=3", "--problem", "treedepth")
    assert (done.status, "max_weight is for weights, which treedepth does not have" in done.err) == (2, True)
