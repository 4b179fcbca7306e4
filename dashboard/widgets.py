"""How pages show tables, charts and a leaderboard's remarks. Users' text goes only where no Markdown is read."""

import re
from collections.abc import Callable, Hashable, Iterable
from typing import Any, cast

import plotly.graph_objects as go
import streamlit as st

from dashboard import actions
from harness.analysis.leaderboards import Leaderboard
from harness.display.charts.catalogue import CHARTS, Subject
from harness.display.charts.frame import CONFIG, Plot, least_width
from harness.display.tables import Table
from harness.errors import printable
from harness.names import counted, duration

_MOST_ROWS, _ROWS_WITHOUT_SCROLLING, _MOST_ALARMS = 2000, 24, 500
_MOST_STYLED_ROWS = 200


def heading(text: str) -> None:
    st.subheader(text, anchor=False)


def lead(sentence: str, place: Any = st) -> None:
    place.container(key="lead").text(printable(sentence))


def table(content: Table, name: str, on_row: Callable[[int], None] | None = None, leads_to: str = "") -> None:
    """Show a table. A click on a row calls `on_row` with its position. The downloads have every row."""
    rows = content.rows.head(_MOST_ROWS)
    # As in `names.rounded`, so that a sum's last bit does not decide which way a half goes.
    rows = rows.round({key: 10 for key, column in content.columns.items() if (column.form or "").endswith("f")})
    settings: dict[str, Any] = {}
    durations: list[Hashable] = []
    for key, column in content.columns.items():
        shared: dict[str, Any] = {"label": column.heading, "help": column.meaning or None}
        if column.form is None:
            # Left to itself, the grid clips a name that is much longer than the others.
            longest = max(len(column.heading) + 1, int(rows[key].str.len().to_numpy().max(initial=0)))
            settings[key] = st.column_config.TextColumn(**shared, width=min(20 + round(6.6 * longest), 440))
        elif column.is_duration and len(rows) <= _MOST_STYLED_ROWS:
            durations.append(key)
            shared["label"] = column.short_heading
            settings[key] = st.column_config.NumberColumn(**shared)
        elif key == "score":
            top = float(rows[key].to_numpy().max(initial=100))
            settings[key] = st.column_config.ProgressColumn(
                **shared, format=column.form, min_value=0, max_value=top, width=140
            )
        else:
            is_share = column.heading.endswith(" (%)")
            shared["label"] = column.short_heading if is_share else column.heading
            shared["format"] = f"{column.form}%%" if is_share else column.form
            settings[key] = st.column_config.NumberColumn(**shared, width=52 if key in ("rank", "tier") else None)
    key = actions.clicks(f"table {name}", lambda selected: [row for row, _ in selected["cells"]], on_row)
    options: dict[str, Any] = {"on_select": "rerun", "selection_mode": "single-cell"} if on_row else {}
    options["height"] = "content" if len(rows) <= _ROWS_WITHOUT_SCROLLING else 430
    shown = rows.style.format(cast(Any, duration), subset=durations) if durations else rows
    st.dataframe(shown, hide_index=True, column_config=settings, key=key, placeholder="-", row_height=30, **options)

    with st.container(horizontal=True, vertical_alignment="center"):
        cut = f"The first {len(rows):,} of {len(content.rows):,} rows. " if len(rows) < len(content.rows) else ""
        st.caption(cut + (f"Click a row for {leads_to}." if on_row else ""), width="stretch")
        if explained := [column for column in content.columns.values() if column.meaning]:
            with st.popover("What the columns mean", type="tertiary"):
                st.markdown("\n".join(f"- **{column.heading}**: {column.meaning}" for column in explained))
        download("CSV", f"{name}.csv", content.as_csv, type="tertiary")
        download("LaTeX", f"{name}.tex", content.as_latex, type="tertiary")


def download(label: str, file_name: str, content: Callable[[], str] | bytes, **settings: Any) -> None:
    name = re.sub(r"[^\w.=+-]+", "_", file_name)
    kind = "text/csv" if name.endswith(".csv") else "text/plain"
    st.download_button(
        label, content, name, kind, f"download {name}", on_click="ignore", icon=":material/download:", **settings
    )


def chart(
    plot: Plot | None,
    name: str,
    scope: str,
    reading: str,
    otherwise: str = "",
    on_point: Callable[[int], None] | None = None,
) -> None:
    """Show the plot with its `reading`, or else the sentence `otherwise`. The download names the `scope`."""
    if plot is None:
        st.info(otherwise)
        return
    _figure(plot.figure, name, on_point)
    with st.container(horizontal=True, wrap=False):
        st.caption(reading, width="stretch")
        download("CSV", f"{name}-chart.csv", lambda: plot.as_csv(scope), type="tertiary")
    notes(plot.notes)


def drawing(figure: go.Figure, name: str, reading: str) -> None:
    """Show a picture of a solution. It needs no download, since the solution's file is its data."""
    _figure(figure, name)
    st.caption(reading)


def _figure(figure: go.Figure, name: str, on_point: Callable[[int], None] | None = None) -> None:
    """`on_point` is called with a clicked point's `customdata`."""
    options: dict[str, Any] = {"on_select": "rerun", "selection_mode": "points"} if on_point else {}
    config = CONFIG | {"toImageButtonOptions": {"format": "svg", "filename": name}}
    key = actions.clicks(
        f"chart {name}",
        lambda selected: [int(point["customdata"]) for point in selected["points"] if "customdata" in point],
        on_point,
    )
    with st.container(key=f"least-{width}-{key}") if (width := least_width(figure)) else st.container():
        st.plotly_chart(figure, key=key, config=config, **options)


def named_chart(name: str, subject: Subject, on_point: Callable[[int], None] | None = None, remark: str = "") -> None:
    kind = CHARTS[name]
    heading(kind.title)
    chart(kind.draw(subject), name, subject.board.title, f"{kind.reading} {remark}".strip(), kind.otherwise, on_point)


def command(text: str) -> None:
    st.code(text, language=None, wrap_lines=True)


def alarm_count(board: Leaderboard) -> str:
    return f"{counted(len(board.alarms), 'invalid answer')} or refuted claim{'s' if len(board.alarms) > 1 else ''}"


def preamble(board: Leaderboard) -> None:
    """Say what is ranked, and list the invalid answers and refuted claims."""
    notes([board.title])
    if alarms := board.alarms:
        st.error(f"**{alarm_count(board)}**", icon=":material/error:")
        lines = list(map(printable, alarms[:_MOST_ALARMS]))
        if len(alarms) > _MOST_ALARMS:
            lines.append(f"and {len(alarms) - _MOST_ALARMS:,} more")
        st.code("\n".join(lines), language=None, wrap_lines=True, height=200 if len(lines) > 6 else "content")


def caveats(lines: list[str], remedies: list[str]) -> None:
    notes(lines)
    if remedies:
        with st.expander("Repeat the disturbed runs"):
            st.caption("Give this in the folder where they were made, while the machine is quiet.")
            for remedy in remedies:
                command(remedy)


def notes(lines: Iterable[str]) -> None:
    if lines := list(filter(None, lines)):
        st.session_state["notes"] = st.session_state.get("notes", 0) + 1
        st.container(key=f"note-{st.session_state['notes']}").text("\n".join(map(printable, lines)))
