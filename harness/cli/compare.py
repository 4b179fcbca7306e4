"""`widthbench compare`."""

import json
from typing import Annotated, Literal

import typer

from harness.cli.shared.filters import OnlyLabel, OnlyProblem, OnlySuite, pools_in, spec_meant
from harness.cli.shared.options import DEFAULT_STORE, Store
from harness.errors import UsageError


def compare(
    first: Annotated[str, typer.Argument(metavar="SPEC", help="A solver in the store.")],
    second: Annotated[str, typer.Argument(metavar="SPEC", help="The solver to compare it with.")],
    db: Store = DEFAULT_STORE,
    problem: OnlyProblem = None,
    suite: OnlySuite = None,
    label: OnlyLabel = None,
    style: Annotated[Literal["table", "json", "markdown"], typer.Option("--format", help="How to print it.")] = "table",
) -> None:
    """Set two solvers side by side, on the instances that both ran."""
    from harness.analysis.figures.duels import duel
    from harness.analysis.leaderboards import leaderboard
    from harness.display.text.duels import as_object, print_markdown, print_table
    from solvers.specs import unknown

    pools, duels, found = pools_in(db, problem, suite, label), [], set()
    for pool in pools:
        stored = {solver for one in pools if one.problem == pool.problem for solver in one.solvers}
        specs = {spec: spec_meant(pool.problem, spec, stored) for spec in (first, second)}
        found |= {spec for spec, meant in specs.items() if meant}
        one, other = specs[first], specs[second]
        if one and one == other:
            raise UsageError(f"both are {one}: to compare two labels of one solver, use `widthbench regress`")
        if one in pool.solvers and other in pool.solvers and len((board := leaderboard(pool, [one, other])).table) == 2:
            duels.append(duel(board, one, other))
    for spec in sorted({first, second} - found):
        raise UsageError(f"{db}: {unknown('solver', spec, {solver for pool in pools for solver in pool.solvers})}")
    if not duels:
        where = "on any of the same instances under the same limits and seeds"
        raise UsageError(f"{first} and {second} have not run {where}")
    if style == "json":
        print(json.dumps([as_object(one) for one in duels], indent=2))
    else:
        for each in duels:
            (print_markdown if style == "markdown" else print_table)(each)
