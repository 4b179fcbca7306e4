"""One HTML file that needs nothing else: each leaderboard with its main charts."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from harness.analysis.leaderboards import Leaderboard, leaderboards
from harness.analysis.standings import records
from harness.digests import installed_version
from harness.display import tables
from harness.display.charts import comparison, standings
from harness.display.charts.frame import CONFIG
from harness.display.looks import Looks, looks_of
from harness.store import snapshots

_MOST_LISTED = 200


class Chart(NamedTuple):
    title: str
    reading: str
    figure: go.Figure | None


def report_of(store: Path, problems: Sequence[str], suite: str | None, label: str | None) -> str:
    sections = []
    for problem in problems:
        snapshot = snapshots.snapshot(store, problem, suite, label)
        for board in leaderboards(snapshot.runs):
            found = records(board, snapshot.instances)
            charts = _charts(store, board, looks_of(snapshot.solvers))
            sections.append(
                {
                    "board": board,
                    "ranking": tables.ranking(board),
                    "records_sentence": tables.records_sentence(found) if found.known else None,
                    "records": tables.new_records(found._replace(new=found.new.head(_MOST_LISTED))),
                    "charts": [(title, reading, _drawn(figure)) for title, reading, figure in charts if figure],
                }
            )
    template = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    return environment.from_string(template).render(
        sections=sections,
        most_listed=_MOST_LISTED,
        plotly=get_plotlyjs(),
        version=installed_version("widthbench"),
        moment=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
    )


def _charts(store: Path, board: Leaderboard, looks: Looks) -> Iterator[Chart]:
    if len(timed := board.table.dropna(subset="median_s")):
        yield Chart("Quality and time", standings.FRONT, standings.quality_against_time(timed, looks))
    yield Chart("Solvers by instance", standings.heat_map_reading(board), standings.heat_map(board))
    if len(board.table) > 1:
        yield Chart("Performance profile", comparison.PROFILES["value"], comparison.profile(board, "value", looks))
    traces = snapshots.traces(store, board.runs["run_id"])
    yield Chart("Score over time", comparison.ANYTIME, comparison.anytime(board, traces, looks))
    yield Chart("Proofs over time", comparison.CACTUS, comparison.cactus(board, looks))


def _drawn(figure: go.Figure) -> str:
    return str(figure.update_layout(font_size=13).to_html(config=CONFIG, include_plotlyjs=False, full_html=False))
