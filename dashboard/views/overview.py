"""All problems at a glance. Each fact is a link to its detail."""

import html
import math
from collections.abc import Hashable
from pathlib import Path

import pandas as pd
import streamlit as st

from dashboard import address, page, widgets
from dashboard.scope import limits_key, names_of, overviews, problems_under
from harness.analysis import headlines
from harness.analysis.overview import Overview
from harness.errors import printable
from harness.names import counted, rounded
from harness.store import details

_CARDS_A_ROW, _PODIUM = 3, 4
_VERDICTS = {
    "regression": ("Regression", "error"),
    "could not judge": ("Could not judge", "error"),
    "inconclusive": ("Inconclusive", "help"),
    "improvement": ("Improvement", "check_circle"),
    "unchanged": ("No regression", "check_circle"),
}


def show(store: Path, stamp: Hashable, _controls: object) -> None:
    running = details.running_batches(store) if store.exists() else []
    for batch in running:
        text = f"Running under the label {batch.label}"
        if not (problems := problems_under(store, stamp, batch.label)):
            st.text(printable(text))
        with st.container(horizontal=True):
            for problem in problems:
                query = address.scope_query() | {"problem": problem, "label": batch.label}
                title = f"{text}: {problem}" if problem == problems[0] else problem
                address.link("leaderboard", title, query, "sync")
        st.progress(batch.done / batch.total, f"{batch.done:,} of {counted(batch.total, 'run')} done")
    cards = overviews(store, stamp)
    standings = [(one.board.problem, one.leader, one.instances, one.proved) for one, _ in cards]
    widgets.lead(headlines.of_problems(standings))
    for start in range(0, len(cards), _CARDS_A_ROW):
        places = st.columns(_CARDS_A_ROW if len(cards) > 1 else [2, 1])
        for index, (place, card) in enumerate(zip(places, cards[start : start + _CARDS_A_ROW], strict=False), start):
            with place.container(border=True, key=f"card-{index}", height="stretch", gap="xsmall"):
                _card(*card, index)


def _card(overview: Overview, place: dict[str, str], index: int) -> None:
    board, query = overview.board, address.scope_query() | place
    with st.container(key=f"title-{index}"):
        address.link("leaderboard", board.problem, query)
    st.html(_podium(board.table))
    st.text(printable(overview.headline))
    if overview.others:
        widgets.notes([f"Under {board.pool.limits}"])
    proved = f"{overview.proved:,} of {counted(overview.instances, 'instance')} proved optimal"
    proved += " by checked runs" if board.table["reported"].any() else ""
    address.link("leaderboard", proved, query | {"rank_by": "proved"}, "verified")
    if not math.isnan(overview.margin):
        margin = f"leads by {rounded(overview.margin, '.1f')} points"
        text = f"{overview.leader} {margin if overview.margin >= 0.05 else 'is level with the next in score'}"
        address.link("compare", text, query | {"solvers": board.table["solver"][:2].tolist()}, "trophy")
    if gap := overview.widest_gap:
        low, high = sorted((gap.value, gap.bound))
        text = f"{overview.instances - overview.proved:,} open; widest gap {low:,.0f} to {high:,.0f}"
        name = names_of(board.pool.instances)[gap.instance_number]
        address.link("instance", text, query | {"instance": name}, "expand")
    if board.alarms:
        address.link("leaderboard", widgets.alarm_count(board), query, "error")
    for other in overview.others:
        text = f"Under {other.pool.limits}: {widgets.alarm_count(other) if other.alarms else 'another leaderboard'}"
        icon = "error" if other.alarms else "timer"
        address.link("leaderboard", text, query | {"limits": limits_key(other.pool)}, icon)
    if board.is_disturbed:
        address.link("leaderboard", "A busy machine disturbed some runs", query, "warning")
    if overview.labels:
        text, icon = "Judge the two latest labels", "history"
        if report := overview.report:
            verdict, icon = _VERDICTS[report.verdict]
            text = f"{verdict} in {report.candidate}"
        baseline, candidate = overview.labels
        address.link("regressions", text, query | {"baseline": baseline, "candidate": candidate}, icon)


def _podium(table: pd.DataFrame) -> str:
    top = max(table["score"].max(), 100)
    rows = (
        f'<span title="{(name := html.escape(printable(row["solver"])))}">{name}</span>'
        f'<i style="width: {row["score"] / top:.1%}; opacity: {1 if row["tier"] == 1 else 0.45}"></i>'
        f"<b>{rounded(row['score'], '.1f')}</b>"
        for row in table.head(_PODIUM).to_dict("records")
    )
    return f'<div class="podium">{"".join(rows)}</div>'


if __name__ == "__main__":
    # The first screen's address, with any of the sidebar's choices, is that of a leaderboard.
    if address.scope_query().keys() - {"live"}:
        address.go_to("leaderboard", {})
    page.frame("Overview", show, shows_running=True)
