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
    from harness.display.charts import by_name, files
    from harness.display.charts.catalogue import CHARTS, Subject
    from harness.display.looks import looks_of
    from solvers.specs import unknown

    if kind not in (kinds := [*CHARTS, "history", "trend", "trace"]):
        raise unknown("chart", kind, kinds)
    if (ending := output.suffix.lower()) not in _ENDINGS or not output.parent.is_dir():
        raise InputError(output, f"a chart needs a folder that exists, and a name ending in {', '.join(_ENDINGS)}")
    pool, solvers = _chosen(pools_in(db, problem, suite, label), solver or [])
    if kind == "history":
        drawn, scope, remarks = by_name.history_plot(pool, solvers, show)
    else:
        board = reranked(leaderboard(pool, solvers or None), rank_by, at)
        first = next(one for one in (*solvers, *board.table["solver"]) if one in board.cells.solvers)
        subject, scope = Subject(board, looks_of(pool.arrivals), first), board.title
        remarks = [*board.alarms, *board.notes, *remedy_lines(board.remedies)]
        if kind == "trace":
            drawn, scope = by_name.trace_plot(subject, instance)
        else:
            drawn = by_name.trend_plot(subject, against, show) if kind == "trend" else CHARTS[kind].draw(subject)
    if drawn is None:
        raise UsageError(f"there is nothing to draw. {CHARTS[kind].otherwise if kind in CHARTS else ''}".strip())
    data = drawn.as_csv(scope).encode() if ending == ".csv" else files.as_picture(drawn.figure, ending[1:], width)
    write_file(output, data)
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
