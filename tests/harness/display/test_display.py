import csv
import io
import re

import numpy as np
import pandas as pd
import pytest

from harness.analysis.comparable import pools
from harness.display.columns import Column
from harness.display.looks import COLOURS, look_number, looks_of
from harness.display.tables import Table
from tests.support.stores import fill, know, run

HOSTILE = "</script><img src=x onerror=alert(1)>"


def test_a_table_is_exact_in_csv_rounded_in_latex_and_text_in_both():
    frame = pd.DataFrame({"solver": ["=cmd()", "[a]_b"], "optimal_share": [1 / 3, np.nan], "own": [1234.5, 1.234e-5]})
    table = Table.of("100% & more", frame, "solver", "optimal_share", own=Column("@x", form="%.3g"))
    assert list(csv.reader(io.StringIO(table.as_csv()))) == [
        ["Solver", "Proved (%)", "'@x", "scope"],
        ["'=cmd()", "33.3333333333333", "1234.5", "100% & more"],
        ["[a]_b", "", "1.234e-05", "100% & more"],
    ]
    lines = table.as_latex().splitlines()
    assert {r"=cmd() & 33\% & 1230 \\", r"{}[a]\_b & - & 0.0000123 \\", r"\caption{100\% \& more.}"} <= set(lines)


def test_a_solver_keeps_its_look_in_every_suite_and_as_the_store_grows(tmp_path):
    store = fill(tmp_path / "s.duckdb", run("m", "g", 1), run("z", "g", 1, suite="other"))
    before = looks_of(pools(store, suite="other")[0].arrivals)
    fill(store, run("a", "g", 1), run("z", "g", 1), label="second")
    after = looks_of(pools(store, label="second")[0].arrivals)
    assert before.items() < after.items()
    assert len({look.colour for look in after.values()}) == len(after)
    assert len({look_number(index)[:2] for index in range(56)}) == 56


@pytest.mark.parametrize("colour", COLOURS)
def test_each_colour_shows_on_white_and_on_black(colour):
    channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
    luminance = ((channels + 0.055) / 1.055) ** 2.4 @ (0.2126, 0.7152, 0.0722)
    assert min(1.05 / (luminance + 0.05), (luminance + 0.05) / 0.06) > 2.2


def test_the_report_has_each_board_its_alarms_and_records_and_no_markup_of_a_users(widthbench, scratch):
    store = fill(scratch / "widthbench.duckdb", run("a", HOSTILE, 8, bound=8), run("b", HOSTILE, 4, bound=4))
    fill(store, run("c", "g", None, "treewidth", status="crash", solve_s=None, message=HOSTILE))
    know(store, HOSTILE, 7)
    assert widthbench("report").out == "Wrote widthbench-report.html\n"
    page = (scratch / "widthbench-report.html").read_text()
    body = page[page.index("<body>") :]
    assert re.findall(r"<h2[^>]*>(\w+)", body) == ["mhv", "treewidth"]
    assert "REFUTED: b on &lt;/script&gt;" in body and "beat 1 and match 0" in body
    assert '<td>b</td><td class="number" data-number="50.0">50.00</td>' in body
    assert "<img" not in body and not re.search(r'(src|href)="(?!#|data:text/csv)', body)
    assert "treewidth" not in widthbench("report", "--problem", "mhv", "--output", "-").out.partition("<body>")[2]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--db", "none.duckdb"], "no results here yet"),
        (["--suite", "suit"], "did you mean 'suite'"),
        (["--output", "widthbench.duckdb"], "would overwrite the store"),
        (["--output", "no/folder.html"], "cannot be written"),
    ],
)
def test_a_report_that_cannot_be_made_says_why(widthbench, scratch, options, cause):
    fill(scratch / "widthbench.duckdb", run("a", "g", 1))
    result = widthbench("report", *options)
    assert result.status == 2 and cause in result.err
    assert not list(scratch.glob("*.html"))
