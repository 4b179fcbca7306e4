"""Opens the dashboard's pages, and checks the Overview, the Leaderboard and Compare."""

import json
import os
import re
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import streamlit
from streamlit.testing.v1 import AppTest

import dashboard
from tests.twin.checks import comparisons, sentences, tables
from tests.twin.checks.agreement import agree, agree_in_any_order, printed
from tests.twin.checks.charts import check_points, points_in
from tests.twin.checks.drawings import check_drawn
from tests.twin.checks.leaderboards import check_instance_tables
from tests.twin.checks.outputs import csv_rows, latex_tables, read_cell, unescaped
from tests.twin.checks.plots import usual_pool
from tests.twin.manual import boards, curves, duels, portfolios
from tests.twin.manual.chance import level
from tests.twin.manual.choice import choose
from tests.twin.manual.printing import fixed
from tests.twin.manual.values import best_value

VIEWS = {"scores": ("scores", "quality-and-time"), "instances": ("heat-map",), "time": ("leaders",), "choice": ()}


@dataclass(frozen=True)
class Page:
    app: AppTest
    downloads: dict
    """By the file's name, the function that makes it."""

    @property
    def text(self):
        return "\n".join(element.value for kind in ("text", "code") for element in self.app.main.get(kind))

    @property
    def lead(self):
        return self.app.main.text[0].value

    def table(self, name):
        """The rows of its CSV, which must be those on the page."""
        names = [file.removesuffix(".tex") for file in self.downloads if file.endswith(".tex")]
        if name not in names:
            return []
        rows = csv_rows(self.downloads[f"{name}.csv"](), as_text=["Instance", "Label", "From", "To", "Change"])
        shown = (
            self.app.dataframe[[one for one in names if one != "per-instance"].index(name)].value.to_numpy().tolist()
        )
        for row in rows if name == "leaderboard" else ():
            ends = [row.pop("low"), row.pop("high")]
            text = row["95% interval"] = row["95% interval"] or "-"
            agree(ends, [None] * 2 if text == "-" else [printed(float(end), 1) for end in text.split(" to ")], "ends")
        cells = [[list(row.values())[:-1] for row in rows], shown]
        agree(
            *([[read_cell(one) if isinstance(one, str) else one for one in row] for row in own] for own in cells), name
        )
        return rows

    def chart(self, name, kind=None):
        """The rows of its CSV, which must be those that are drawn."""
        if f"{name}-chart.csv" not in self.downloads:
            return []
        rows = points_in(self.downloads[f"{name}-chart.csv"]())
        (chart,) = (one for one in self.app.get("plotly_chart") if f'"filename": "{name}"' in one.proto.config)
        check_drawn(kind or name, json.loads(chart.proto.spec), rows)
        return rows


def opened(case, name, only=None, **query):
    app = AppTest.from_file(str(Path(dashboard.__file__).with_name("app.py")), default_timeout=600)
    app.switch_page(f"views/{name}.py")
    query |= {f"only.{feature}": wanted for feature, wanted in (only or {}).items()}
    for key, value in query.items():
        if value is not None:
            app.query_params[key] = list(map(str, value)) if isinstance(value, list | tuple) else str(value)
    spy = mock.patch.object(streamlit, "download_button", wraps=streamlit.download_button)
    with mock.patch.dict(os.environ, WIDTHBENCH_DB=str(case.path)), spy as buttons:
        app.run()
    assert not app.exception, f"{name} {query}: {app.exception[0].message}"
    return Page(app, {call.args[2]: call.args[1] for call in buttons.call_args_list})


def passes(instance, only):
    """`only` has a list of names, or a pair of ends, for each feature that the sidebar filters by."""
    return all(
        instance.features[name] in wanted
        if isinstance(wanted, list)
        else wanted[0] <= instance.features[name] <= wanted[1]
        for name, wanted in (only or {}).items()
    )


def board_behind(page, case, problem, only=None, solvers=None, at=None):
    pool = usual_pool(case, problem, page.text)
    return boards.board_of(pool, choose(pool, solvers, lambda instance: passes(instance, only)), at)


def check_overview(case):
    page, problems = opened(case, "overview"), sorted({run.instance.problem for run in case.store.runs})
    total = proved = 0
    for problem, card in zip(problems, (column for column in page.app.main.columns if column.text), strict=True):
        links = [link.proto for link in card.get("page_link")]
        limits = re.sub(r".*limits=([\d.]+)s-(\d+)MB.*", r" \1 s and \2 MB", links[0].query_string)
        board = boards.board_of(usual_pool(case, problem, limits))
        _check_card(card, unescaped("\n".join(link.label for link in links)), board)
        total, proved = total + len(board.instances), proved + len(portfolios.proved_instances(board))
    sentences.check_if_said("# of # instances? (?:is|are) proved", page.lead, proved, total)


def _check_card(card, links, board):
    sentences.check_headline(card.text[0].value, board)
    scores = [board.mean(solver, "score") for solver in boards.ranked(board)]
    podium = re.findall(r">([^<]*)</span>.*?<b>(.*?)</b>", card.get("html")[0].proto.body)
    agree([score for _, score in podium], [fixed(score, 1) for score in scores[:4]], "the podium")
    agree(podium, [(solver, fixed(board.mean(solver, "score"), 1)) for solver, _ in podium], "the podium")
    sentences.check_said(
        "# of # instances? proved", links, len(portfolios.proved_instances(board)), len(board.instances)
    )
    if len(scores) > 1:
        agree(sentences.numbers("leads by # points", links) or [0], [printed(scores[0] - scores[1], 1)], "the margin")
    sentences.check_widest_gap(sentences.numbers("widest gap # to #", links), board)


def check_leaderboard_page(case, problem, view="scores", rank_by="score", at=None, only=None):
    page = opened(case, "leaderboard", only, problem=problem, view=view, rank_by=rank_by, at=at)
    board, final = (board_behind(page, case, problem, only, at=moment) for moment in (at, None))
    sentences.check_headline(page.lead, board, rank_by)
    for check in (sentences.check_heading, sentences.check_notes, sentences.check_alarms, sentences.check_records):
        check(page.text, final)
    tables.check_ranking(page.table("leaderboard"), board, rank_by, is_printed=False)
    tables.check_ranking(*latex_tables(page.downloads["leaderboard.tex"]()), board, rank_by, has_memory=False)
    tables.check_records(page.table("records"), final)
    failed = [
        {"Solver": solver, "Instance": instance.name}
        | ({"Seed": outcome.source.seed, "Status": outcome.source.status} if solver in final.checked else {})
        for solver in final.solvers
        for instance in final.instances
        for outcome in final.cells[solver][instance]
        if outcome.failed
    ]
    agree_in_any_order(page.table("failures") + page.table("skips"), failed, "the failures")
    for kind in VIEWS[view]:
        check_points(kind, page.chart(kind), final if kind == "leaders" else board, rank_by)
    if view == "instances":
        for ending, style in (("csv", "csv"), ("md", "markdown"), ("tex", "latex")):
            check_instance_tables(page.downloads[f"per-instance.{ending}"](), style, [board])
    if view == "choice" and len(board.checked) > 1:
        sentences.check_virtual_best(page.text, board)
        agree_in_any_order(page.table("virtual-best"), tables.contributions(board), "the contributions")
        tables.check_winners(page.table("winners"), board, rank_by, is_printed=False)


def check_compare_page(case, problem, solvers, only=None):
    page = opened(case, "compare", only, problem=problem, solvers=solvers)
    board = board_behind(page, case, problem, only, solvers)
    first, *others = (solver for solver in solvers if solver in board.solvers)
    agree(page.table("comparison"), [_verdict(board, first, other) for other in others], "the comparison")
    if not others:
        return
    sentences.check_notes(page.text, board)
    verdict = next(text.value for text in page.app.text if text.value.startswith(f"{first} against {others[0]}:"))
    sentences.check_duel(f"{page.lead}\n{verdict}", board, first, others[0])
    for kind in ("paired-value", "paired-time", "profile-value", "profile-time", "cactus", "anytime"):
        check_points(kind, page.chart(kind), board, first=first)
    metrics = [
        {"Mean of a metric": name, "Instances": count} | {solver: means.get(solver) for solver in board.solvers}
        for name, (means, count) in duels.metric_means(board, board.solvers).items()
    ]
    agree_in_any_order(page.table("metrics"), metrics, "the metrics")
    differences = [
        {"Instance": one.name, "Score gap": curves.score_gap(board, one), "Best value": best_value(case.store, one)}
        | {solver: board.cell(solver, one, "value") for solver in board.solvers}
        for one in board.instances
        if level(curves.score_gap(board, one))
    ]
    agree_in_any_order(page.table("differences"), differences, "where they differ")


def _verdict(board, first, other):
    duel = duels.duel(board, first, other)
    return {name.capitalize(): duel[name] for name in ("wins", "ties", "losses")} | {
        "Solver": first,
        "Against": other,
        "Score difference": duel["score_difference"]["value"],
        "Time ratio": duel["time_ratio"]["value"],
        "p": comparisons.p_of(duel),
    }
