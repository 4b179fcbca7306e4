"""`widthbench plot`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from harness.cli.shared.filters import At, OnlyLabel, OnlyProblem, OnlySuite, RankBy, nothing_fits, specs_meant
from harness.cli.shared.options import DEFAULT_STORE, Solvers, Store
from harness.display.text.terminal import complain
from harness.errors import InputError, UsageError, printable
from harness.formats.text.files import write_file
from harness.names import listed

if TYPE_CHECKING:
    import plotly.graph_objects as go

    from harness.display.charts.catalogue import Subject
    from harness.store.snapshots import Snapshot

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
    from harness.analysis.leaderboards import leaderboards, reranked
    from harness.display.charts import files
    from harness.display.charts.catalogue import CHARTS, Subject
    from harness.display.looks import looks_of
    from harness.store import snapshots
    from solvers.specs import unknown

    if kind not in (kinds := [*CHARTS, "history", "trend", "trace"]):
        raise unknown("chart", kind, kinds)
    if (ending := output.suffix.lower()) not in _ENDINGS or not output.parent.is_dir():
        raise InputError(output, f"a chart needs a folder that exists, and a name ending in {', '.join(_ENDINGS)}")
    snapshot, solvers = _chosen(db, problem, suite, label, solver or [])
    board, *others = sorted(leaderboards(snapshot.runs), key=lambda one: -len(one.runs))
    if others:
        complain(f"drawing the commonest limits, {board.limits}: choose others with --label or --suite")
    board = reranked(board, rank_by, None if at is None else (at, snapshots.standings_at(db, at)))
    first = next(one for one in (*solvers, *board.table["solver"]) if one in board.cells.solvers)
    subject = Subject(db, board, looks_of(snapshot.solvers), first)
    figure = (
        CHARTS[kind].draw(subject) if kind in CHARTS else _other_chart(kind, subject, snapshot, against, show, instance)
    )
    if figure is None:
        raise UsageError(f"there is nothing to draw. {CHARTS[kind].otherwise if kind in CHARTS else ''}".strip())
    write_file(
        output, files.as_csv(figure).encode() if ending == ".csv" else files.as_picture(figure, ending[1:], width)
    )
    print(printable(f"Wrote {output}, for {board.problem}: {board.scope}"))


def _chosen(
    db: Path, problem: str | None, suite: str | None, label: str | None, specs: list[str]
) -> "tuple[Snapshot, list[str]]":
    from harness.store import queries, snapshots
    from solvers.specs import unknown

    problems = queries.problems(db, problem, suite, label)
    if len(problems) != 1:
        raise (
            UsageError(f"choose one of {listed(problems, 9)} with --problem")
            if problems
            else nothing_fits(db, problem, suite, label)
        )
    snapshot = snapshots.snapshot(db, problems[0], suite, label)
    solvers: list[str] = []
    stored = list(snapshot.runs["solver"].unique())
    for spec in specs:
        if not (
            meant := [one for one in stored if one.partition(":")[0] == spec] or specs_meant(problems[0], spec, stored)
        ):
            raise unknown("solver", spec, stored)
        solvers += meant
    return snapshot._replace(runs=snapshot.runs[snapshot.runs["solver"].isin(solvers or stored)]), solvers


def _other_chart(
    kind: str, subject: "Subject", snapshot: "Snapshot", against: str, show: str, instance: str | None
) -> "go.Figure | None":
    from harness.analysis import history, parameters
    from harness.analysis.features import features_of
    from harness.analysis.metrics import METRIC
    from harness.analysis.standings import most_telling_instance
    from harness.display.charts.history import history_chart
    from harness.display.charts.traces import trace_chart
    from harness.display.charts.trends import trend_chart
    from harness.store import snapshots
    from solvers.specs import unknown

    store, board, looks, _ = subject
    if kind == "trace":
        runs = board.runs[
            board.runs["instance"] == instance
            if instance
            else board.runs["instance_number"] == most_telling_instance(board)
        ]
        if runs.empty:
            raise UsageError(f"these runs have no instance {instance!r}")
        return trace_chart(runs[~runs["reported"]], snapshots.traces(store, runs["run_id"]), looks)
    if kind == "history":
        if show not in (measures := ("score", "optimal_share", "median_s")):
            raise unknown("measure", show, measures)
        runs = snapshot.runs[
            (snapshot.runs["time_limit_s"] == board.time_limit_s)
            & (snapshot.runs["memory_limit_mb"] == board.memory_limit_mb)
        ]
        solvers = history.with_a_history(runs, by := history.usual_versions(runs))
        past = history.history(runs[runs["solver"].isin(solvers)] if solvers else runs, by)
        return history_chart(past, show, by, looks) if len(past.table) else None
    features, keys = (
        features_of(snapshot.instances),
        {key for spec in board.cells.solvers for key in parameters.settings_of(spec)},
    )
    if against not in (*keys, *features):
        raise unknown("parameter or feature", against, [*sorted(keys), *features.columns])
    axis = parameters.Axis(against, against in keys)
    table = parameters.trend(board, features, axis, metrics=snapshots.metrics(store, board.runs["run_id"]))
    measures_by_name = {
        name.removeprefix(METRIC): name for name in table.columns[::-1] if table[name].dtype.kind == "f" and name != "x"
    }
    if show not in measures_by_name:
        raise unknown("measure", show, measures_by_name)
    return (
        trend_chart(table, axis, measures_by_name[show], None, looks)
        if table[measures_by_name[show]].notna().any()
        else None
    )
