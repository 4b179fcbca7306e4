"""A contraction sequence: the largest red degree along it."""

import math
from collections.abc import Iterator

import numpy as np

from dashboard.drawings import Names, Picture
from harness.display.charts.frame import axis, chart, guide, series
from harness.display.looks import COLOURS, Look
from harness.problems.twinwidth import red_degrees
from solvers.compiler.arrays import Int64Array
from solvers.instance import Instance

NEEDS_EDGES = True
_MOST_POINTS, _MOST_NAMED = 1500, 20


def draw(instance: Instance, sequence: Int64Array, names: Names) -> Iterator[Picture]:
    degrees = np.concatenate(([0], red_degrees(instance, sequence)))
    stride, width = math.ceil(len(degrees) / _MOST_POINTS), int(degrees.max())
    starts = np.arange(0, len(degrees), stride)
    merges = [f"{names.vertex(dropped)} merged into {names.vertex(kept)}" for kept, dropped in sequence[:_MOST_POINTS]]
    look, peaks = Look(COLOURS[1], "circle", "solid"), np.maximum.reduceat(degrees, starts)
    line = series("largest red degree", look, starts, peaks, "lines", line={"shape": "hv"}, fill="tozeroy")
    hover = {"hovertext": ["the start", *merges]} if stride == 1 else {}
    traces = [line | hover, guide(f"width {width}", starts[[0, -1]], [width] * 2)]
    y = axis("Largest red degree", rangemode="tozero", dtick=1 if width < 10 else None)
    first_peak = degrees.argmax()
    reading = f"The width is the peak, {width:,}, first reached by contraction {first_peak:,} of {len(sequence):,}."
    if not width:
        reading = "No contraction makes a red edge, so the width is 0."
    thinned = f" Each step is the largest of {stride:,} contractions." if stride > 1 else ""
    x = axis("Contractions made")
    if len(sequence) <= _MOST_NAMED:
        steps = enumerate((" into ".join(names.printed(pair[::-1])) for pair in sequence), 1)
        x |= {"dtick": 1, "labelalias": {str(step): f"{step}: {merge}" for step, merge in steps}}
    yield Picture(chart(traces, x, y, 380), reading + thinned)
