"""A chart as a file: its data as CSV, or a picture for a paper."""

import csv
import html
import io
import re
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

import plotly.graph_objects as go

from harness.display.charts.frame import LEGEND_BELOW
from harness.errors import UsageError
from harness.formats.text.spreadsheets import as_cell
from solvers.libraries.foreign_calls import how_to_install

_PIXELS_AN_INCH = 144
"""At which the charts' letters of 14 pixels come out at 7 points."""
_SCALES = {"pdf": 96 / _PIXELS_AN_INCH, "svg": 96 / _PIXELS_AN_INCH, "png": 300 / _PIXELS_AN_INCH}


def as_csv(figure: go.Figure) -> str:
    """A row for each point. A place on an axis that has a name is given by that."""
    rows = [row for trace in figure.data for row in _points(trace.to_plotly_json(), figure.layout)]
    names = [
        name
        for name in dict.fromkeys(key for row in rows for key in row)
        if any(row.get(name) not in (None, "") for row in rows)
    ]
    titles = {side: _text(figure.layout[f"{side}axis"].title.text or side).removesuffix(", log scale") for side in "xy"}
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(as_cell(titles.get(name, name)) for name in names)
    for row in rows:
        writer.writerow(
            as_cell(_text(cell)) if isinstance(cell := row.get(name), str) else None if cell != cell else cell
            for name in names
        )
    return file.getvalue()


def _points(trace: dict[str, Any], layout: Any) -> Iterator[dict[str, Any]]:
    if trace["type"] == "heatmap":
        for hints, texts, scores in zip(trace["hovertext"], trace["text"], trace["z"], strict=True):
            for hint, text, score in zip(hints, texts, scores, strict=True):
                yield dict(zip(("solver", "instance"), hint.split("<br>"), strict=True)) | {
                    "value": text,
                    "score": score,
                }
        return
    ticks = {
        side: dict(zip(own.tickvals, own.ticktext, strict=True)) if (own := layout[f"{side}axis"]).ticktext else {}
        for side in "xy"
    }
    for index, (x, y) in enumerate(zip(trace.get("x", ()), trace.get("y", ()), strict=True)):
        hints = trace.get("hovertext") or ()
        row = {
            "series": trace.get("name"),
            "x": ticks["x"].get(x, x),
            "y": ticks["y"].get(y, y),
            "point": hints[index] if index < len(hints) else None,
        }
        for side, centre in (("x", x), ("y", y)):
            if spans := trace.get(f"error_{side}"):
                row |= {"low": centre - spans["arrayminus"][index], "high": centre + spans["array"][index]}
        yield from [row] * (x is not None)


def _text(markup: str) -> str:
    return html.unescape(re.sub("</?b>", "", markup).replace("<br>", " "))


def as_picture(figure: go.Figure, kind: str, inches: float) -> bytes:
    """PDF, SVG or PNG of that width, black on white, with the legend below."""
    if find_spec("kaleido") is None:
        raise UsageError(f"pictures need kaleido: {how_to_install('plot')}")
    import kaleido
    from choreographer.errors import BrowserClosedError, BrowserFailedError, ChromeNotFoundError

    width, figure = round(inches * _PIXELS_AN_INCH), go.Figure(figure)
    names = [str(trace.name) for trace in figure.data if trace.showlegend is not False and figure.layout.showlegend]
    per_line = max(width // (55 + 7 * max(map(len, names), default=0)), 1)
    is_listing = figure.layout.yaxis.autorange == "reversed"
    height = (
        figure.layout.height
        if is_listing or len(figure.layout.annotations) > 20
        else round(0.7 * width) + 21 * -(-len(names) // per_line)
    )
    if figure.layout.xaxis.side == "top":
        figure.update_xaxes(tickangle=-90)
    figure.update_layout(
        font={"size": 14, "color": "black"}, paper_bgcolor="white", plot_bgcolor="white", margin={"t": 15}
    )
    figure.update_layout(legend=LEGEND_BELOW | {"font": {"size": 12}}, width=width, height=height)
    options = {"format": kind, "width": width, "height": height, "scale": _SCALES[kind]}
    try:
        # Left to itself, kaleido would fetch MathJax from the internet.
        return bytes(kaleido.calc_fig_sync(figure, opts=options, kopts={"mathjax": False}))
    except (ChromeNotFoundError, BrowserFailedError, BrowserClosedError):
        advice = "install Chrome or Chromium, or run kaleido_get_chrome. A name that ends in .csv needs no browser"
        raise UsageError(f"pictures are drawn by a browser, and none could be started: {advice}") from None
