"""A chart as a picture for a paper."""

import math
from importlib.util import find_spec

import plotly.graph_objects as go

from harness.display.charts.frame import LEGEND_BELOW
from harness.errors import UsageError
from solvers.libraries.foreign_calls import how_to_install

_PIXELS_AN_INCH = 144
"""At this scale, the charts' letters of 14 pixels come out at 7 points."""
_SCALES = {"pdf": 96 / _PIXELS_AN_INCH, "svg": 96 / _PIXELS_AN_INCH, "png": 300 / _PIXELS_AN_INCH}


def as_picture(figure: go.Figure, kind: str, inches: float) -> bytes:
    """Render the figure as PDF, SVG or PNG of that width, black on white, with the legend below."""
    if find_spec("kaleido") is None:
        raise UsageError(f"pictures need kaleido: {how_to_install('plot')}")
    import kaleido
    from choreographer.errors import BrowserClosedError, BrowserFailedError, ChromeNotFoundError

    width, figure = round(inches * _PIXELS_AN_INCH), go.Figure(figure)
    names = [str(trace.name) for trace in figure.data if trace.showlegend is not False and figure.layout.showlegend]
    per_line = max(width // (55 + 7 * max(map(len, names), default=0)), 1)
    is_listing = figure.layout.yaxis.autorange == "reversed"
    height = figure.layout.height
    if not is_listing and len(figure.layout.annotations) <= 20:
        height = round(0.7 * width) + 21 * math.ceil(len(names) / per_line)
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
