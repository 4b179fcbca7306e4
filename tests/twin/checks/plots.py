"""Checks `widthbench plot`."""

import json
import tempfile
from pathlib import Path
from unittest import mock

from harness.display.charts.frame import Plot
from tests.twin.checks import histories, sentences
from tests.twin.checks.agreement import agree, agree_in_any_order
from tests.twin.checks.charts import check_points, points_in
from tests.twin.checks.drawings import check_drawn
from tests.twin.checks.tables import members
from tests.twin.manual import boards, curves, trends
from tests.twin.manual.choice import choose, pools, usual_pools
from tests.twin.manual.duels import SHORTEST_S

KINDS = (
    *("scores", "quality-and-time", "heat-map", "leaders", "anytime", "cactus"),
    *("profile-value", "profile-time", "paired-value", "paired-time", "mean-ranks"),
)
_MOST_POINTS = 12


def usual_candidates(case, problem, solvers=None):
    return usual_pools([pool for pool in pools(case.store) if pool.problem == problem], solvers)


def usual_pool(case, problem, said="", solvers=None):
    """The pool that a view of only one takes. Of several that are equally large, it may take the one that it names."""
    candidates = usual_candidates(case, problem, solvers)
    named = [pool for pool in candidates if f" {pool.time_limit_s:g} s and {pool.memory_limit_mb} MB" in said]
    return (named or candidates)[0]


def plotted(case, kind, problem, **options):
    """Returns the rows of the CSV, and all that was printed. The figure must draw those rows."""
    spy = mock.patch.object(Plot, "as_csv", autospec=True, side_effect=Plot.as_csv)
    with tempfile.TemporaryDirectory() as folder, spy as as_csv:
        file = Path(folder, "chart.csv")
        out, err = case.run("plot", kind, output=file, problem=problem, statuses=(0, 2), **options)
        if not file.exists():
            assert "there is nothing to draw" in err, err
            return [], err
        rows = points_in(file.read_text())
    check_drawn(kind, json.loads(as_csv.call_args.args[0].figure.to_json()), rows)
    return rows, out + err.replace("widthbench: ", "")


def check_plot(case, kind, problem, rank_by="score", at=None, solvers=None):
    rows, said = plotted(case, kind, problem, rank_by=rank_by, at=at, solver=solvers)
    pool = usual_pool(case, problem, said, solvers)
    board = boards.board_of(pool, choose(pool, solvers), at)
    others = {row["series"] for row in rows} if kind.startswith("paired") else set()
    first = next(
        one for one in (*(solvers or ()), *boards.ranked(board, rank_by)) if one in set(board.solvers) - others
    )
    if not solvers:
        agree(boards.rank(board, first, rank_by), 1, "the rank of the solver that the others are set against")
    check_points(kind, rows, board, rank_by, first)
    if rows:
        sentences.check_heading(rows[0]["scope"], board)
        sentences.check_notes(said, board)


def check_history_plot(case, problem, show="score"):
    rows, said = plotted(case, "history", problem, show=show)
    check_history_points(rows, usual_pool(case, problem, said), show)


def check_history_points(rows, pool, show, by=None):
    """A solver that has run in only one version may be missing."""
    every = [histories.figures_of(row) for row in histories.rows_of(pool, by)]
    solvers = [own["solver"] for own in every]
    wanted = {row["series"] for row in rows} | {solver for solver in solvers if solvers.count(solver) > 1}
    expected = [
        {"series": own["solver"], "point": own["version"], "y": own[show] * (100 if show == "optimal_share" else 1)}
        | {"step": own["step"], "instances": own["instances"]}
        for own in every
        if own["solver"] in wanted
    ]
    agree(sorted(rows, key=lambda row: row["series"]), expected, f"the chart of the history of {pool.problem}")


def check_trend_plot(case, problem, against, show):
    rows, said = plotted(case, "trend", problem, against=against, show=show.removeprefix("metric."))
    check_trend_points(rows, boards.board_of(usual_pool(case, problem, said)), against, show)


def trend_groups(board, against, split=None, groups=()):
    """Each solver with its place on the axis, the name of a group of the split, and the board of that point."""
    is_parameter = any(against in trends.settings_of(solver) for solver in board.solvers)
    for group in groups if split else [None]:
        panel = board.on(members(board, split, group)) if split else board
        places = {}
        for instance in panel.instances:
            places.setdefault(curves.feature(board.pool, instance, against), []).append(instance)
        assert len(places) <= _MOST_POINTS, "the manual does not say exactly how so many values are grouped"
        for solver in board.solvers:
            if is_parameter:
                setting = trends.settings_of(solver).get(against)
                yield solver, setting and float(setting), group, panel
            else:
                yield from ((solver, x, group, panel.on(own)) for x, own in places.items() if x is not None)


def check_trend_points(rows, board, against, show, split=None, heading=None):
    groups = {row[heading] for row in rows} if split else ()
    expected = [
        {
            "point": solver,
            "x": x,
            "y": _on_axis(show, trends.measure(own, solver, show)),
            "instances": len(own.instances),
            "failures": sum(outcome.failed for outcome in own.outcomes(solver)),
        }
        | ({heading: group} if split else {})
        for solver, x, group, own in trend_groups(board, against, split, groups)
    ]
    if rows or any(row["y"] is not None for row in expected):
        agree_in_any_order(rows, expected, f"{show} against {against} for {board.pool.problem}")


def _on_axis(show, number):
    return max(number, SHORTEST_S) if show == "median_s" and number is not None else number


def check_trace_plot(case, problem):
    rows, said = plotted(case, "trace", problem)
    board = boards.board_of(usual_pool(case, problem, said))
    if not rows:
        return
    name = rows[0]["scope"].partition(", of ")[0]
    namesakes = [instance for instance in board.instances if instance.name == name]
    instance = max(namesakes, key=lambda one: curves.score_gap(board, one))
    check_trace_points(rows, [run for solver in board.checked for run in board.choice.runs[solver][instance]])


def check_trace_points(rows, runs):
    """For solvers with up to three seeds, all of which are drawn."""
    expected = set()
    for run in (run for run in runs if run.status == "ok"):
        for measure, place, last in (("value", 1, run.value), ("bound", 2, run.bound)):
            reports = [(point[0], point[place]) for point in run.trace if point[place] is not None]
            if last is not None and (reports or measure == "value"):
                points = [*reports, (run.solve_s, last)]
                expected |= {(run.solver, run.seed, measure, round(max(x, SHORTEST_S), 9), y) for x, y in points}
    solvers = [run.solver for run in runs]
    found = {(row["series"], row["seed"], row["measure"], round(row["x"], 9), row["y"]) for row in rows}
    assert found <= expected, f"only the product has {sorted(found - expected)[:4]}"
    assert not [point for point in expected - found if solvers.count(point[0]) <= 3], sorted(expected - found)[:4]
