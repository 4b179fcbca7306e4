"""Checks the CSV of each chart of a leaderboard. `rows` have the keys `x` and `y` in place of the axes' titles."""

from math import inf

from tests.twin.checks import tables
from tests.twin.checks.agreement import ANYTHING, agree, agree_in_any_order, matches
from tests.twin.checks.outputs import csv_rows
from tests.twin.manual import boards, curves
from tests.twin.manual.chance import level
from tests.twin.manual.duels import SHORTEST_S

_MOST_STEPS = 400
_A_LITTLE_MORE = 1 + 1e-8
"""A curve is read just behind a step, since a CSV file does not have a number's last digits."""


def points_in(text):
    """A heat map has no axes, and keeps its headings."""
    rows = csv_rows(text, as_text=["series", "point", "instance", "step", "failed"])
    if rows and "series" in rows[0]:
        return [row | dict(zip("xy", list(row.values())[1:3], strict=True)) for row in rows]
    return rows


def check_points(kind, rows, board, rank_by="score", first=None):
    """No rows mean that the product had nothing to draw."""
    if kind in _CURVES:
        _check_curves(kind, rows, board)
    elif kind == "scores":
        agree(rows, _bars(board, rank_by, [row["y"] for row in rows]), kind)
    elif kind in ("paired-value", "paired-time"):
        expected = _pairs(board, first, "value" if kind == "paired-value" else "seconds")
        if rows or any(None not in (row["x"], row["y"]) for row in expected):
            agree_in_any_order(rows, expected, kind)
    else:
        expected = {"quality-and-time": _quality_and_time, "heat-map": _heat_map, "mean-ranks": _mean_ranks}[kind]
        agree_in_any_order(rows, expected(board), kind)


def _bars(board, rank_by, found_order):
    order = tables.order_like(found_order, board, rank_by)
    tiers = {solver: f"tier {tier}" for solver, tier in boards.tiers(board, order, rank_by).items()}
    return [
        {"series": tiers.get(own["solver"], ANYTHING), "x": own["score"], "y": own["solver"], **_ends(own)}
        for own in (boards.figures(board, solver) for solver in order)
    ]


def _ends(figures):
    return {"low": figures["score_low"], "high": figures["score_high"]}


def _quality_and_time(board):
    timed = [own for solver in board.solvers if (own := boards.figures(board, solver))["median_s"] is not None]
    front = curves.front({own["solver"]: (max(own["median_s"], SHORTEST_S), -own["score"]) for own in timed})
    return [
        {"series": own["solver"], "x": max(own["median_s"], SHORTEST_S), "y": own["score"]}
        | {"on_front": own["solver"] in front, **_ends(own)}
        for own in timed
    ]


def _mean_ranks(board):
    ranks = {solver: curves.mean_ranks(board, solver) for solver in board.solvers}
    return [{"series": one, "x": x, "y": y, "on_front": one in curves.front(ranks)} for one, (x, y) in ranks.items()]


def _heat_map(board):
    rows = [
        {
            "solver": solver,
            "instance": instance.name,
            "value": board.cell(solver, instance, "value"),
            "score": board.cell(solver, instance, "score"),
            "failures": sum(outcome.failed for outcome in board.cells[solver][instance]),
            "runs": len(board.cells[solver][instance]),
        }
        for solver in board.solvers
        for instance in board.instances
    ]
    return rows if any(row["failures"] < row["runs"] for row in rows) else []


def _pairs(board, first, figure):
    def coordinate(solver, instance):
        number = None if board.cell(solver, instance, "failed") else boards.finite(board.cell(solver, instance, figure))
        return max(number, SHORTEST_S) if figure == "seconds" and number is not None else number

    return [
        {
            "series": other,
            "x": coordinate(first, instance),
            "y": coordinate(other, instance),
            "point": instance.name,
            "failed": " and ".join(solver for solver in (first, other) if board.cell(solver, instance, "failed")),
        }
        for other in board.solvers
        if other != first
        for instance in board.instances
    ]


def _anytime(board, solver):
    return curves.moments(board, solver), lambda seconds: curves.score_at(board, solver, seconds)


def _cactus(board, solver):
    moments = [max(outcome.seconds, SHORTEST_S) for outcome in board.outcomes(solver) if outcome.proved]
    return moments, lambda seconds: curves.proved_within(board, solver, seconds)


def _profile(factors):
    return factors, lambda factor: curves.share_within(factors, factor)


_CURVES = {
    "anytime": _anytime,
    "leaders": _anytime,
    "cactus": _cactus,
    "profile-value": lambda board, solver: _profile(curves.value_factors(board, solver)),
    "profile-time": lambda board, solver: _profile(curves.time_factors(board, solver)),
}
"""Each gives the places at which a solver's curve may have a step, and the curve."""


def _check_curves(kind, rows, board):
    drawn = {row["series"] for row in rows}
    assert drawn <= set(board.solvers)
    for solver in drawn if kind == "leaders" else board.solvers:
        steps = [(row["x"], row["y"]) for row in rows if row["series"] == solver]
        places, curve = _CURVES[kind](board, solver)
        # A long curve is thinned, and then only its own points must be right.
        places = {x for x, _ in steps} | (set(places) - {inf} if len(places) < _MOST_STEPS else set())
        for x in sorted(place * _A_LITTLE_MORE for place in places):
            heights = [0, *(y for since, y in steps if since <= x)]
            agree(heights[-1], curve(x), f"{kind} of {board.pool.problem}: {solver} at {x:.6g}")
    if kind == "leaders":
        _check_leaders(rows, board)


def _check_leaders(rows, board):
    """At its own points, and at some others, the chart must have the curve of a solver that leads there."""
    moments = sorted({moment for solver in board.solvers for moment in curves.moments(board, solver)})
    named = {row["x"]: {row["leader"]} for row in rows[:: 1 + len(rows) // 20]}
    drawn = dict.fromkeys(moments[:: 1 + len(moments) // 20], frozenset(row["series"] for row in rows))
    for x, candidates in (drawn | named).items():
        scores = {solver: curves.score_at(board, solver, x * _A_LITTLE_MORE) for solver in board.solvers}
        highest = max(scores.values())
        assert not level(highest) or any(matches(scores[one], highest) for one in candidates), (x, candidates, scores)
