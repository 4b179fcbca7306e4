"""`widthbench history`."""

import json
from typing import Annotated, Literal

import typer

from harness.cli.shared.filters import OnlyProblem, OnlySuite, nothing_fits
from harness.cli.shared.options import DEFAULT_STORE, Solvers, Store
from harness.cli.shared.selection import Selection
from harness.display.text.terminal import console, plain_table
from harness.errors import UsageError, printable

_COLUMNS = ["solver", "version", "label", "instances", "score", "optimal_share", "median_s", "step"]


def history(
    db: Store = DEFAULT_STORE,
    problem: OnlyProblem = None,
    suite: OnlySuite = None,
    solver: Solvers = None,
    by: Annotated[
        Literal["commit", "label"] | None,
        typer.Option(help="What a row is. Default: a commit, if the runs have several."),
    ] = None,
    style: Annotated[Literal["table", "json"], typer.Option("--format", help="How to print it.")] = "table",
) -> None:
    """Print each solver's score, proofs and time by commit, and mark the changes that noise does not explain."""
    from harness.analysis import history as analysis
    from harness.analysis.leaderboards import limits_text
    from harness.names import duration
    from harness.store import queries

    runs = queries.runs(db, problem, suite)
    if runs.empty:
        raise nothing_fits(db, problem, suite, None)
    if (runs := Selection([], solvers=solver).among(runs[~runs["reported"]], None)).empty:
        raise UsageError(f"{db} has no checked run of {', '.join(solver or ['any solver'])} that fits these filters")
    rows = []
    for _, own in runs.groupby(["problem", "time_limit_s", "memory_limit_mb"]):
        (scope,) = own[["problem", "time_limit_s", "memory_limit_mb"]][:1].to_dict("records")
        version = by or analysis.usual_versions(own)
        past = analysis.history(own, version)
        table = past.table.assign(step=analysis.marks_of(past.table))[_COLUMNS]
        rows += [scope | row for row in json.loads(table.to_json(orient="records"))]
        if style == "table":
            cells = [
                [
                    one["solver"],
                    one["version"],
                    f"{one['score']:.2f}",
                    f"{one['optimal_share']:.0%}",
                    duration(one["median_s"]),
                    one["step"],
                ]
                for one in table.to_dict("records")
            ]
            headings = ("Solver", version.capitalize(), "Score", "Proved", "Median time", "Change beyond noise")
            print(printable(f"{scope['problem']}: {limits_text(scope['time_limit_s'], scope['memory_limit_mb'])}"))
            console().print(plain_table(headings, cells, (*headings[:2], headings[-1])))
            print(*map(printable, past.notes), "", sep="\n")
    if style == "json":
        print(json.dumps(rows, indent=2))
