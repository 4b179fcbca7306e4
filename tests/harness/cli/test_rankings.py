"""`leaderboard` by other measures, at other times and by instance, and `plot`."""

import csv
import io
import json
import shutil
import subprocess
from pathlib import Path

import pytest

from harness.analysis import headlines
from harness.analysis.figures.portfolios import virtual_best, winners
from harness.cli import plot
from tests.support.stores import board_of, fill, run

HOSTILE = "=a_b & 50% \\x {#} [é] 語"


@pytest.fixture
def store(scratch):
    """`steady` has the best values, `prover` the most proofs, and `quick` the quickest ones."""
    runs = []
    for number in range(12):
        name, n = f"g{number}", 10 + 90 * (number >= 6)
        runs += [
            run("steady", name, 100, n=n, solve_s=10, trace=[(0.5, 50, None), (4, 100, None)]),
            run("prover", name, 100 if number < 7 else 10, n=n, solve_s=9, bound=100),
            run("quick", name, 100 if number < 6 else 90, n=n, solve_s=0.1, bound=100),
        ]
    return fill(scratch / "widthbench.duckdb", *runs)


def rows(widthbench, *options):
    return json.loads(widthbench("leaderboard", "--format", "json", *options).out)


@pytest.mark.parametrize(
    ("measure", "order"),
    [("score", "steady quick prover"), ("proved", "prover quick steady"), ("par2", "quick prover steady")],
)
def test_each_measure_has_its_own_order(widthbench, store, measure, order):
    found = rows(widthbench, "--rank-by", measure)
    assert [(row["rank"], row["solver"]) for row in found] == list(enumerate(order.split(), 1))
    expected = {"steady": 20, "prover": (7 * 9 + 5 * 20) / 12, "quick": (6 * 0.1 + 6 * 20) / 12}
    assert {row["solver"]: row["par2_s"] for row in found} == pytest.approx(expected)


def test_equal_scores_fall_by_proofs_and_then_by_time_within_one_tier(widthbench, scratch):
    kinds = {"a-slow": (9, None, 5), "b-fast": (9, None, 1), "c-proof": (9, 9, 8), "d-poor": (3, None, 1)}
    runs = [
        run(solver, f"g{number}", value, bound=bound, solve_s=seconds)
        for solver, (value, bound, seconds) in kinds.items()
        for number in range(8)
    ]
    fill(scratch / "widthbench.duckdb", *runs)
    found = [(row["rank"], row["tier"], row["solver"]) for row in rows(widthbench)]
    assert found == [(1, 1, "c-proof"), (2, 1, "b-fast"), (3, 1, "a-slow"), (4, 2, "d-poor")]


@pytest.mark.parametrize(("at", "steady"), [(0.2, 0), (1, 50), (5, 100)])
def test_an_earlier_ranking_follows_the_traces_and_says_so(widthbench, store, at, steady):
    scores = {row["solver"]: row["score"] for row in rows(widthbench, "--at", at)}
    assert scores == {"steady": steady, "quick": 95, "prover": 0}
    assert "by the solvers' own account" in widthbench("leaderboard", "--at", at).out


def test_a_trace_counts_for_no_more_than_was_checked(widthbench, scratch):
    fill(scratch / "widthbench.duckdb", run("liar", "g", 5, solve_s=9, trace=[(1, 99, 99)]), run("fair", "g", 10))
    assert [(row["score"], row["optimal_share"]) for row in rows(widthbench, "--at", 2)] == [(100, 0), (50, 0)]


@pytest.mark.parametrize("at", ["0", "-1", "nan", "soon"])
def test_a_time_that_is_none_is_refused(widthbench, store, at):
    done = widthbench("leaderboard", f"--at={at}")
    assert (done.status, "--at" in done.err) == (2, True)


def test_the_first_sentence_is_the_same_in_the_terminal_and_the_report(widthbench, store):
    sentence = "steady is best on 12 of 12; quick is 100 times faster and scores within 5% of it."
    widthbench("report", "--output", "r.html")
    assert headlines.of_board(board_of(store)) == sentence
    assert sentence in widthbench("leaderboard").out and sentence in Path("r.html").read_text()


def test_the_virtual_best_and_the_winner_for_each_size(scratch):
    values = {"small": (10, 5), "large": (8, 10), "idle": (8, 5)}
    runs = [run(one, f"n{n}", value, n=n) for one in values for n, value in zip((10, 99), values[one], strict=True)]
    board = board_of(fill(scratch / "s.duckdb", *runs))
    best = virtual_best(board)
    added = best.shares.set_index("solver")["points_added"].to_dict()
    assert (best.score, added) == (100, {"large": 25, "small": 10, "idle": 0})
    by_size = winners(board).query("feature == 'n'")
    assert by_size[["winner", "margin", "decided_by"]].values.tolist() == [
        ["small", 20, "score"],
        ["large", 50, "score"],
    ]


def test_the_table_by_instance_marks_the_best_and_the_proofs(widthbench, store):
    lines = widthbench("leaderboard", "--per-instance", "--format", "markdown").out.splitlines()
    assert r"| g6 | 100 | **100** | 90 | **100**\* |" in lines
    table = list(csv.DictReader(io.StringIO(widthbench("leaderboard", "--per-instance", "--format", "csv").out)))
    assert [row["instance"] for row in table] == [f"g{number}" for number in range(12)]
    assert [table[6][key] for key in ("quick", "best_by", "proved_by")] == ["90", "steady; prover", "prover"]
    assert "[100]*" in widthbench("leaderboard", "--per-instance").out


def test_the_table_by_instance_keeps_names_as_text_and_compiles(widthbench, scratch):
    solvers = [f"{HOSTILE}{number}" for number in range(6)]
    runs = [run(one, f"{HOSTILE}{number}", 1 + number) for one in solvers for number in range(40)]
    fill(scratch / "widthbench.duckdb", *runs)
    cells = next(csv.reader(widthbench("leaderboard", "--per-instance", "--format", "csv").out.splitlines()[1:]))
    assert not any(cell.startswith("=") for cell in cells)
    latex = widthbench("leaderboard", "--per-instance", "--format", "latex").out
    assert latex.count(r"\begin{longtable}") == 2 and r"=a\_b \& 50\%" in latex
    if shutil.which("pdflatex"):
        start = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
        Path("paper.tex").write_text(f"{start}\n{latex}\\end{{document}}")
        subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], check=True, capture_output=True)


@pytest.mark.parametrize("kind", plot._KINDS.replace(" or ", ", ").split(", "))
def test_every_chart_gives_its_data(widthbench, store, kind):
    assert widthbench("plot", kind, "--output", "data.csv").status == 0
    heading, *points = csv.reader(Path("data.csv").read_text().splitlines())
    assert points and {len(point) for point in points} == {len(heading)}
    assert any("quick" in point for point in points)


def test_a_chart_s_data_are_the_leaderboard_s(widthbench, store):
    widthbench("plot", "scores", "--output", "data.csv")
    points = list(csv.DictReader(Path("data.csv").read_text().splitlines()))
    assert [float(point["Score (100 = best)"]) for point in points] == [row["score"] for row in rows(widthbench)]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("score", "-o", "a.pdf"), "scores"),
        (("scores", "-o", "a.jpg"), ".pdf, .svg"),
        (("scores", "-o", "a.csv", "--solver", "quik"), "quick"),
        (("trace", "-o", "a.csv", "--instance", "x"), "no instance 'x'"),
        (("trend", "-o", "a.csv", "--against", "W"), "parameter or feature"),
    ],
)
def test_a_mistake_in_asking_for_a_chart_is_named(widthbench, store, words, message):
    done = widthbench("plot", *words)
    assert (done.status, message in done.err) == (2, True)


def test_without_a_browser_a_picture_gets_a_plain_message(widthbench, store, monkeypatch):
    pytest.importorskip("kaleido")
    monkeypatch.setenv("BROWSER_PATH", "no-browser")
    done = widthbench("plot", "scores", "--output", "a.png")
    assert (done.status, "install Chrome or Chromium" in done.err, Path("a.png").exists()) == (2, True, False)


def test_the_demo_s_flawed_example_really_is_worse(widthbench, sql):
    assert widthbench("run", "demo", "--solver", "example", "--label", "d", "--time-limit", 20).status == 0
    done = widthbench("regress", "--baseline", "d-sound", "--candidate", "d-flawed")
    assert (done.status, "worse" in done.out) == (1, True)
    assert sql("SELECT count(DISTINCT label) FROM metrics") == [(2,)]
    assert "example" in widthbench("history").out
