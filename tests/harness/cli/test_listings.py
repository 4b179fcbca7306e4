import csv
import io
import json
from pathlib import Path

import pytest

from tests.support.stores import fill, run

ODD = "=a_b|[bold]<i>&\x1b[2J"


@pytest.fixture
def leaderboard(widthbench, scratch):
    runs = run(ODD, "g", 4), run("b", "g", 8, bound=8), run("b", "extra", 1), run("c", "g", 3, "treewidth")
    fill(scratch / "widthbench.duckdb", *runs)
    return lambda *arguments: widthbench("leaderboard", *arguments)


def test_json_has_a_row_for_each_solver_and_the_notes_go_to_stderr(leaderboard):
    done = leaderboard("--format", "json")
    rows = [(row["problem"], row["rank"], row["solver"], row["score"]) for row in json.loads(done.out)]
    assert rows == [("mhv", 1, "b", 100), ("mhv", 2, ODD, 50), ("treewidth", 1, "c", 100)]
    assert "Left out 1 instance" in done.err


def test_csv_holds_no_formula(leaderboard):
    rows = csv.DictReader(io.StringIO(leaderboard("--format", "csv", "--problem", "mhv").out))
    assert [row["solver"] for row in rows] == ["b", "'" + ODD]


@pytest.mark.parametrize(
    ("style", "shown"),
    [
        ("table", "=a_b|[bold]<i>& [2J"),
        ("markdown", r"| 2 | 1 | =a\_b\|\[bold\]\<i\>\& \[2J | 50.00 |"),
        ("latex", r"2 & 1 & =a\_b\textbar{}[bold]\textless{}i\textgreater{}\& [2J & 50.00 & - & 0 & 0\%"),
    ],
)
def test_names_stay_text_and_the_table_says_what_it_left_out(leaderboard, style, shown):
    out = leaderboard("--format", style).out
    assert shown in out
    assert "Left out 1 instance" in out


def test_an_unknown_filter_offers_what_is_stored(leaderboard):
    done = leaderboard("--label", "frist")
    assert done.status == 2
    assert "did you mean 'first'?" in done.err


def test_a_missing_store_says_how_to_fill_it(widthbench):
    done = widthbench("leaderboard")
    assert done.status == 2
    assert "widthbench run demo" in done.err


def test_solvers_suites_and_generators_are_listed(widthbench):
    assert all(word in widthbench("solvers").out for word in ("min-fill", "tuple-dp", "W=67", "One of copy, merge."))
    assert "min-degree" not in widthbench("solvers", "mhv").out
    assert widthbench("suites").out.startswith("demo")
    assert "partial-k-tree" in widthbench("generate").out


def test_generate_writes_to_stdout_or_a_folder(widthbench):
    assert widthbench("generate", "grid:rows=1,columns=3").out == "p tw 3 2\n1 2\n2 3\n"
    widthbench("generate", "tree:n=30,k=2", "--count", 2, "--seed", 5, "--output", "made")
    assert sorted(path.name for path in Path("made").iterdir()) == [
        "tree_n30_k2_q0.1_s5.txt",
        "tree_n30_k2_q0.1_s6.txt",
    ]
