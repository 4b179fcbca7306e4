"""Charts with a point for each instance, at one solver's result across and another's up."""

import numpy as np
import pandas as pd

from harness.analysis.leaderboards import Leaderboard
from harness.display.charts.comparison import Measure
from harness.display.charts.frame import (
    GUIDE,
    LEGEND_BELOW,
    Plot,
    beyond,
    chart,
    edge_label,
    fitting_axis,
    guide,
    log_axis,
    measured,
    plain,
    series,
)
from harness.display.looks import Looks
from harness.names import counted

_MOST_POINTS = 500
READING = (
    f"A point for each instance, or for a random {_MOST_POINTS}. On the diagonal the two are equal. Where a solver "
    "failed with any seed, the point is hollow and stands at the edge."
)


def paired_scatter(board: Leaderboard, first: str, measure: Measure, looks: Looks) -> Plot | None:
    """Plot every other solver against the first. A point's `customdata` is its instance's number."""
    others = [solver for solver in board.table["solver"] if solver != first]
    points = pd.concat((_points(board, first, other, measure) for other in others), ignore_index=True)
    is_known = (points["x"].notna() | points["x_failed"]) & (points["y"].notna() | points["y_failed"])
    numbers = points.loc[is_known, ["x", "y"]].to_numpy().ravel()
    if not len(numbers := numbers[~np.isnan(numbers)]):
        return None
    name, scaled = ("Value", fitting_axis) if measure == "value" else ("Time (s)", log_axis)
    sides = (first, others[0] if len(others) == 1 else "the others")
    across, up = (scaled(f"{name} of {side}", numbers) for side in sides)
    edge = beyond(numbers, across, is_above=measure == "time" or not board.pool.maximise)
    ends = [numbers.min(), numbers.max()]
    traces = [guide("equal", ends, ends) | {"showlegend": False}]
    for (solver, has_failed), own in points[is_known].groupby(["series", points["failed"] != ""], sort=False):
        own, look = own.sample(min(len(own), _MOST_POINTS), random_state=0), looks[str(solver)]
        hints = "%{hovertext}" if has_failed else "%{hovertext}<br>%{y:.4~r} against %{x:.4~r}"
        symbol = f"{look.symbol}-open" if has_failed else look.symbol
        settings = {
            "hovertext": list(map(plain, own["point"] + (": " + own["failed"] + " failed" if has_failed else ""))),
            "customdata": own["number"].tolist(),
            "hovertemplate": hints,
            "marker": {"opacity": 0.75, "size": 9 if len(own) < 200 else 5, "symbol": symbol},
            "showlegend": all(trace.get("legendgroup") != solver for trace in traces),
        }
        traces.append(series(str(solver), look, own["x"].fillna(edge), own["y"].fillna(edge), "markers", **settings))
    figure = chart(traces, across, up, showlegend=len(others) > 1, legend=LEGEND_BELOW)
    counts = dict(zip(board.cells.solvers, (board.cells.failures > 0).sum(axis=1).tolist(), strict=True))
    place, is_above = float(np.log10(edge)) if across.get("type") == "log" else edge, edge > numbers.max()
    if counts[first]:
        figure.add_vline(edge, line=GUIDE)
        where = {"x": place, "y": 0.5, "yref": "paper", "textangle": -90, "xshift": 15 if is_above else -15}
        figure.add_annotation(edge_label(f"failed on {counts[first]:,}", **where))
    if any(counts[other] for other in others):
        figure.add_hline(edge, line=GUIDE)
        text = f"failed on {', '.join(f'{counts[other]:,}' for other in others)}"
        figure.add_annotation(edge_label(text, x=0.5, xref="paper", y=place, yshift=15 if is_above else -15))
    notes = [f"{one} failed on {counted(counts[one], 'instance')}." for one in (first, *others) if counts[one]]
    notes += [f"Left out {counted((~is_known).sum(), 'point')} without an imported time."] if not is_known.all() else []
    return Plot(figure, lambda: points[["series", "x", "y", "point", "failed"]], notes)


def _points(board: Leaderboard, first: str, other: str, measure: Measure) -> pd.DataFrame:
    cells, rows = board.cells, [board.cells.solvers.index(solver) for solver in (first, other)]
    has_failed = cells.failures[rows] > 0
    matrix = cells.value[rows] if measure == "value" else measured("solve_s", cells.seconds[rows])
    x, y = np.where(has_failed | np.isinf(matrix), np.nan, matrix)
    who = np.array(["", first, other, f"{first} and {other}"], object)[has_failed[0] + 2 * has_failed[1]]
    columns = {"series": other, "x": x, "y": y, "point": board.instances["instance"].to_numpy(), "failed": who}
    return pd.DataFrame(columns).assign(x_failed=has_failed[0], y_failed=has_failed[1], number=board.instance_numbers)
