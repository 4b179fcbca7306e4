"""`widthbench history`."""

import json
from typing import Annotated, Literal

import typer

from harness.cli.shared.filters import OnlyProblem, OnlySuite, pools_in, solvers_meant
from harness.cli.shared.options import DEFAULT_STORE, Solvers, Store
from harness.display.text.terminal import complain, console, remedy_lines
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
    """Print each solver's score, proofs and time by commit, and mark what changed."""
    from harness.analysis.figures import history as analysis
    from harness.display.tables import history_table

    histories = []
    for pool in pools_in(db, problem, suite, None):
        solvers = [one for spec in solver for one in solvers_meant(pool, spec)] if solver else pool.solvers
        histories.append(analysis.history(pool, by or analysis.usual_versions(pool), solvers))
    if not (histories := [past for past in histories if len(past.table)]):
        raise UsageError(f"{db} has no checked run of {', '.join(solver or ['any solver'])} that fits these filters")
    rows = []
    for past in histories:
        remarks = [*past.notes, *remedy_lines(past.remedies)]
        if style == "table":
            print(printable(past.title))
            console().print(history_table(past).for_terminal())
            print(*map(printable, remarks), "", sep="\n")
            continue
        scope = {name: getattr(past.pool, name) for name in ("problem", "time_limit_s", "memory_limit_mb")}
        rows += [scope | row for row in json.loads(past.table[_COLUMNS].to_json(orient="records", double_precision=15))]
        for remark in remarks:
            complain(f"{past.pool.problem}: {remark}")
    if style == "json":
        print(json.dumps(rows, indent=2))
