"""`widthbench plot`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from harness.cli.shared.filters import At, OnlyLabel, OnlyProblem, OnlySuite, RankBy, pools_in, solvers_meant
from harness.cli.shared.options import DEFAULT_STORE, Solvers, Store
from harness.display.text.terminal import complain, remedy_lines
from harness.errors import InputError, UsageError, printable
from harness.formats.text.files import write_file
from harness.names import listed

if TYPE_CHECKING:
    from harness.analysis.comparable import Pool
    from harness.display.charts.catalogue import Subject
    from harness.display.charts.frame import Plot

_KINDS = (
    "scores, quality-and-time, heat-map, leaders, anytime, cactus, profile-value, profile-time, paired-value, "
    "paired-time, mean-ranks, history, trend or trace"
)
_ENDINGS = (".pdf", ".svg", ".png", ".csv")


def plot(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"The chart: {_KINDS}.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .pdf, .svg or .png, or a .csv for the data.")
    ],
    db: Store = DEFAULT_STORE,
    problem: OnlyProblem = None,
    suite: OnlySuite = None,
    label: OnlyLabel = None,
    solver: Solvers = None,
    rank_by: RankBy = "score",
    at: At = None,
    against: Annotated[
        str, typer.Option(metavar="NAME", help="For trend: the parameter or instance feature on the x-axis.")
    ] = "n",
    show: Annotated[
        str, typer.Option(metavar="NAME", help="For trend and history: the y-axis, such as median_s or a metric.")
    ] = "score",
    instance: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="For trace. Default: the instance on which the solvers differ most."),
    ] = None,
    width: Annotated[
        float,
        typer.Option(
            metavar="INCHES", min=2, max=40, help="The picture's width. The default fits one column of a paper."
        ),
    ] = 3.4,
) -> None:
    """Write one of the dashboard's charts to a file."""
    from harness.analysis.leaderboards import leaderboard, reranked
    from harness.display.charts import files
    from harness.display.charts.catalogue import CHARTS, Subject
    from harness.display.looks import looks_of
    from solvers.specs import unknown

    if kind not in (kinds := [*CHARTS, "history", "trend", "trace"]):
        raise unknown("chart", kind, kinds)
    if (ending := output.suffix.lower()) not in _ENDINGS or not output.parent.is_dir():
        raise InputError(output, f"a chart needs a folder that exists, and a name ending in {', '.join(_ENDINGS)}")
    pool, solvers = _chosen(pools_in(db, problem, suite, label), solver or [])
    if kind == "history":
        drawn, scope, remarks = _history(pool, solvers, show)
    else:
        board = reranked(leaderboard(pool, solvers or None), rank_by, at)
        first = next(one for one in (*solvers, *board.table["solver"]) if one in board.cells.solvers)
        subject, scope = Subject(board, looks_of(pool.arrivals), first), board.title
        remarks = [*board.alarms, *board.notes, *remedy_lines(board.remedies)]
        if kind == "trace":
            drawn, scope = _trace(subject, instance)
        else:
            drawn = _trend(subject, against, show) if kind == "trend" else CHARTS[kind].draw(subject)
    if drawn is None:
        raise UsageError(f"there is nothing to draw. {CHARTS[kind].otherwise if kind in CHARTS else ''}".strip())
    write_file(
        output, drawn.as_csv(scope).encode() if ending == ".csv" else files.as_picture(drawn.figure, ending[1:], width)
    )
    print(printable(f"Wrote {output}, for {scope}"))
    for remark in (*drawn.notes, *remarks):
        complain(remark)


def _chosen(pools: "list[Pool]", specs: list[str]) -> "tuple[Pool, list[str]]":
    from harness.analysis.leaderboards import largest
    from solvers.specs import unknown

    if len(problems := {pool.problem for pool in pools}) > 1:
        raise UsageError(f"choose one of {listed(problems, 9)} with --problem")
    solvers: list[str] = []
    for spec in specs:
        if not (meant := [one for pool in pools for one in solvers_meant(pool, spec)]):
            raise unknown("solver", spec, {one for pool in pools for one in pool.solvers})
        solvers = list(dict.fromkeys([*solvers, *meant]))
    pool = largest(pools, solvers or None)
    if any(other.size(solvers or None) for other in pools if other is not pool):
        complain(f"drawing the commonest limits, {pool.limits}: choose others with --label or --suite")
    return pool, solvers


def _history(pool: "Pool", solvers: list[str], measure: str) -> "tuple[Plot | None, str, list[str]]":
    from harness.analysis.figures.history import MARKS, history, usual_versions, with_a_history
    from harness.display.charts.history import history_chart
    from harness.display.looks import looks_of
    from solvers.specs import unknown

    if measure not in MARKS:
        raise unknown("measure", measure, MARKS)
    past = history(pool, by := usual_versions(pool), solvers or with_a_history(pool, by))
    drawn = history_chart(past, measure, looks_of(pool.arrivals)) if len(past.table) else None
    return drawn, past.title, [*past.notes, *remedy_lines(past.remedies)]


def _trace(subject: "Subject", instance: str | None) -> "tuple[Plot | None, str]":
    from harness.analysis.figures.standings import most_telling_instance
    from harness.display.charts.traces import trace_chart

    board, names = subject.board, subject.board.instances["instance"]
    if instance and instance not in set(names):
        raise UsageError(f"these runs have no instance {instance!r}")
    number = names.index[names == instance][0] if instance else most_telling_instance(board)
    runs = board.runs[board.runs["instance_number"] == number].sort_values("score", ascending=False, kind="stable")
    return trace_chart(board.pool.store, runs, subject.looks), f"{names[number]}, of {board.title}"


def _trend(subject: "Subject", against: str, show: str) -> "Plot | None":
    from harness.analysis.figures.metrics import METRIC
    from harness.analysis.figures.parameters import Axis, settings_of, trend
    from harness.display.charts.trends import trend_chart
    from solvers.specs import unknown

    board = subject.board
    features, keys = board.pool.features, {key for spec in board.cells.solvers for key in settings_of(spec)}
    if against not in (*keys, *features):
        raise unknown("parameter or feature", against, [*sorted(keys), *features.columns])
    table = trend(board, axis := Axis(against, against in keys), with_metrics=True)
    measures = {
        name.removeprefix(METRIC): name for name in table.columns[::-1] if table[name].dtype.kind == "f" and name != "x"
    }
    if show not in measures:
        raise unknown("measure", show, measures)
    return trend_chart(board, table, axis, measures[show], None, subject.looks)
