"""Checks `widthbench report`."""

import html
import json
import re
import tempfile
from pathlib import Path
from urllib.parse import unquote

from tests.twin.checks import sentences, tables
from tests.twin.checks.agreement import agree, agree_in_any_order
from tests.twin.checks.charts import check_points, points_in
from tests.twin.checks.drawings import check_drawn
from tests.twin.checks.outputs import by_heading
from tests.twin.manual import boards, portfolios
from tests.twin.manual.choice import pools, usual_pools

_KINDS = {
    "Scores": "scores",
    "Quality and time": "quality-and-time",
    "Solvers by instance": "heat-map",
    "Who leads when": "leaders",
    "Performance profile by value": "profile-value",
    "Score over time": "anytime",
    "Proofs over time": "cactus",
}


def check_report(case, problem=None):
    with tempfile.TemporaryDirectory() as folder:
        case.run("report", output=Path(folder, "report.html"), problem=problem)
        page = Path(folder, "report.html").read_text()
    top, *sections = re.split("<h2 ", page[page.rindex("<body>") :])
    chosen = [pool for pool in pools(case.store) if problem in (None, pool.problem)]
    for section, pool in zip(sections, chosen, strict=True):
        board = boards.board_of(pool)
        _check_section(section.partition("<figure>")[0], board)
        _check_charts(section, board)
    cards = re.findall(r'href="#board-(\d+)">(.*?)</section>', top, re.DOTALL)
    agree(len(cards), len({pool.problem for pool in chosen}), "the number of cards")
    for number, card in cards:
        pool = chosen[int(number) - 1]
        assert pool in usual_pools([other for other in chosen if other.problem == pool.problem])
        _check_card(_words(card), boards.board_of(pool))


def _words(markup):
    text = html.unescape(re.sub("<[^>]*>", "\n", re.sub("<table>.*?</table>", "", markup, flags=re.DOTALL)))
    return "\n".join(line.strip() for line in text.splitlines() if line.strip())


def _tables(markup):
    """By their first two headings."""
    found = {}
    for table in re.findall("<table>(.*?)</table>", markup, re.DOTALL):
        rows = [re.findall("<t[dh][ >].*?</t[dh]>", row) for row in re.findall("<tr>(.*?)</tr>", table, re.DOTALL)]
        lines = [list(map(_words, row)) for row in rows]
        found[tuple(lines[0][:2])] = by_heading(lines)
    return found


def _check_card(text, board):
    sentences.check_headline(text.splitlines()[1], board)
    sentences.check_said(
        "# of # instances are proved", text, len(portfolios.proved_instances(board)), len(board.instances)
    )
    gap = sentences.numbers("a value of # and a bound of #", text)
    sentences.check_widest_gap(gap and sorted(gap), board)


def _check_section(markup, board):
    text, found = _words(markup), _tables(markup)
    sentences.check_headline(text.splitlines()[1], board)
    for check in (sentences.check_heading, sentences.check_notes, sentences.check_alarms, sentences.check_records):
        check(text, board)
    tables.check_ranking(found["Rank", "Tier"], board)
    tables.check_records(found.get(("Instance", "Value"), []), board)
    if len(board.checked) > 1:
        sentences.check_virtual_best(text, board)
        expected = [tables.in_print(row) for row in tables.contributions(board)]
        agree_in_any_order(found["Solver", "Alone at the top"], expected, "the contributions")
        tables.check_winners(found.get(("Feature", "Range"), []), board)


def _check_charts(markup, board):
    figures = dict(re.findall("<figure><h3>(.*?)</h3>(.*?)</figure>", markup, re.DOTALL))
    for title, kind in _KINDS.items():
        rows = []
        if figure := figures.get(title):
            rows = points_in(unquote(html.unescape(re.search('href="data:text/csv,(.*?)"', figure)[1])))
            traces, _ = json.JSONDecoder().raw_decode(figure, figure.index("[{", figure.index("Plotly.newPlot")))
            check_drawn(kind, {"data": traces}, rows)
        check_points(kind, rows, board)
