"""One HTML file that needs nothing else: an overview, and each leaderboard with its main charts."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import quote

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from harness.analysis import headlines
from harness.analysis.comparable import Pool
from harness.analysis.figures.portfolios import virtual_best, winners
from harness.analysis.figures.standings import records
from harness.analysis.leaderboards import Leaderboard
from harness.analysis.overview import overview_of
from harness.digests import installed_version
from harness.display import tables
from harness.display.charts.catalogue import CHARTS, Subject
from harness.display.charts.frame import CONFIG, least_width
from harness.display.looks import looks_of

_MOST_LISTED = 200
_CHARTS = ("scores", "quality-and-time", "heat-map", "leaders", "profile-value", "anytime", "cactus")


def report_of(pools: Sequence[Pool], suite: str | None) -> str:
    sections, overviews = list[dict[str, object]](), []
    for problem in dict.fromkeys(pool.problem for pool in pools):
        overview = overview_of(own := [pool for pool in pools if pool.problem == problem], suite)
        number = len(sections) + 1 + own.index(overview.board.pool)
        overviews.append((number, overview, overview.report and headlines.of_report(overview.report)))
        sections += map(_section, sorted([overview.board, *overview.others], key=lambda board: own.index(board.pool)))
    template = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    return environment.from_string(template).render(
        sections=sections,
        overviews=overviews,
        most_listed=_MOST_LISTED,
        plotly=get_plotlyjs(),
        version=installed_version("widthbench"),
        moment=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
    )


def _section(board: Leaderboard) -> dict[str, object]:
    found, best, by_kind = records(board), virtual_best(board), winners(board)
    subject = Subject(board, looks_of(board.pool.arrivals), board.table["solver"][0])
    plots = ((CHARTS[name], CHARTS[name].draw(subject)) for name in _CHARTS)
    return {
        "board": board,
        "headline": headlines.of_board(board),
        "ranking": tables.ranking(board),
        "records_sentence": tables.records_sentence(found) if found.known else None,
        "records": tables.new_records(board, found._replace(new=found.new.head(_MOST_LISTED))),
        "virtual_best": best and (headlines.of_virtual_best(board, best), tables.contributions(board, best)),
        "winners": tables.winners_table(board, by_kind) if best and len(by_kind) else None,
        "charts": [
            (one.title, one.reading, _drawn(plot.figure), least_width(plot.figure), quote(plot.as_csv(board.title)))
            for one, plot in plots
            if plot
        ],
    }


def _drawn(figure: go.Figure) -> str:
    return str(figure.update_layout(font_size=13).to_html(config=CONFIG, include_plotlyjs=False, full_html=False))
