"""Checks that a figure draws the points of its CSV, and no others. A figure is given as plotly's JSON."""

import html

from tests.twin.checks.agreement import ANYTHING, agree, agree_in_any_order, printed
from tests.twin.checks.outputs import read_cell

_DECORATION = ("equal", "Pareto front", "marked worse", "marked better", "perhaps a change")


def check_drawn(kind, figure, rows):
    traces = [trace for trace in figure["data"] if trace.get("legendgroup") not in _DECORATION]
    if kind == "heat-map":
        _check_heat_map(traces[0], rows)
    elif kind == "scores":
        found = [(name, x) for trace in traces for name, x in zip(trace["hovertext"], trace["x"], strict=True)]
        agree(found, [(row["y"], row["x"]) for row in rows], "the drawn bars")
    elif kind.startswith("paired"):
        _check_pairs(traces, rows)
    elif kind in ("quality-and-time", "mean-ranks"):
        agree_in_any_order(_points(traces), [(row["series"], row["x"], row["y"]) for row in rows], f"the drawn {kind}")
    elif kind == "history":
        found = [
            (trace["legendgroup"], *one) for trace in traces for one in zip(trace["hovertext"], trace["y"], strict=True)
        ]
        found = [(name, read_cell(version), y) for name, version, y in found]
        agree(found, [(row["series"], row["x"], row["y"]) for row in rows], "the drawn history")
    elif kind == "trend":
        _check_trend(traces, rows)
    elif kind == "trace":
        expected = {(row["series"], round(row["x"], 9), row["y"]) for row in rows}
        agree({(name, round(x, 9), y) for name, x, y in _points(traces)}, expected, "the drawn traces")
    else:
        _check_staircases(traces, rows)


def _points(traces):
    return [(trace["legendgroup"], *point) for trace in traces for point in zip(trace["x"], trace["y"], strict=True)]


def _check_staircases(traces, rows):
    """Each rises from zero, and goes on level to the edge."""
    lines = [trace for trace in traces if trace["line"].get("shape") == "hv"]
    assert {row["series"] for row in rows} <= {line["legendgroup"] for line in lines}
    for line in lines:
        own = [(row["x"], row["y"]) for row in rows if row["series"] == line["legendgroup"]]
        expected = [(ANYTHING, 0), *own, (ANYTHING, own[-1][1] if own else 0)]
        agree(list(zip(line["x"], line["y"], strict=True)), expected, f"the drawn curve of {line['legendgroup']}")


def _check_pairs(traces, rows):
    """A failure stands at the edge, which is beyond all the numbers, and a time that is unknown is left out."""
    is_known = [(row["x"], row["y"]).count(None) == (row["failed"] != "") + (" and " in row["failed"]) for row in rows]
    rows = [row for row, is_drawn in zip(rows, is_known, strict=True) if is_drawn]
    numbers = [row[side] for row in rows for side in "xy" if row[side] is not None]
    within = (min(numbers) * (1 - 1e-9), max(numbers) * (1 + 1e-9))
    found = [
        (name, *(one if within[0] <= one <= within[1] else None for one in (x, y))) for name, x, y in _points(traces)
    ]
    agree_in_any_order(found, [(row["series"], row["x"], row["y"]) for row in rows], "the drawn pairs")


def _check_heat_map(trace, rows):
    found, expected = [], []
    for names, scores, texts in zip(trace["hovertext"], trace["z"], trace["text"], strict=True):
        found += [(html.unescape(name), z, read_cell(text)) for name, z, text in zip(names, scores, texts, strict=True)]
    for row in rows[: 30 * len(trace["z"][0])]:
        is_empty = row["failures"] == row["runs"]
        text = f"{row['failures']:.0f}/{row['runs']:.0f} failed" if row["failures"] else printed(row["value"], 1)
        name = f"{row['solver']}<br>{row['instance']}"
        expected.append((name, None, row["status"]) if is_empty else (name, row["score"], text))
    agree(found, expected, "the drawn heat map")


def _check_trend(traces, rows):
    """A solver without the parameter is a level line, and a mean that is unknown has a hollow mark."""
    solid = [trace for trace in traces if not str(trace["marker"]["symbol"]).endswith("-open")]
    found = {(x, round(y, 6)) for _, x, y in _points(solid) if y is not None}
    known = [row for row in rows if row["y"] is not None]
    levels = {round(row["y"], 6) for row in known if row["x"] is None}
    expected = {(row["x"], round(row["y"], 6)) for row in known if row["x"] is not None}
    assert {y for _, y in found} >= levels
    agree(*({_rounded(x, y) for x, y in points if y not in levels} for points in (found, expected)), "the drawn trend")
    has_gap = any(row["y"] is None and row["failures"] for row in rows)
    assert (len(solid) < len(traces)) == has_gap, "hollow marks stand for the means that a failure makes unknown"


def _rounded(x, y):
    return (x if isinstance(x, str) else round(x, 9)), y
