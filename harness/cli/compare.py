"""`widthbench compare`."""

import json
import math
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from harness.cli.shared.filters import OnlyLabel, OnlyProblem, OnlySuite, pools_in, spec_meant
from harness.cli.shared.options import DEFAULT_STORE, Store
from harness.display.text import markdown
from harness.display.text.terminal import console, remedy_lines
from harness.errors import UsageError, printable

if TYPE_CHECKING:
    from harness.analysis.figures.duels import Duel
    from harness.display.tables import Table

_MOST_INSTANCES = 5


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
        raise UsageError(
            f"{first} and {second} have not run on any of the same instances under the same limits and seeds"
        )
    if style == "json":
        print(json.dumps([_as_object(one) for one in duels], indent=2))
    else:
        for each in duels:
            (_print_markdown if style == "markdown" else _print_table)(each)


def _sentences(duel: "Duel") -> list[str]:
    from harness.analysis.headlines import of_duel

    return [of_duel(duel), *duel.sentences, *duel.board.notes, *duel.board.alarms]


def _tables(duel: "Duel") -> "list[Table]":
    from harness.display import tables

    wins = (tables.largest_wins(duel, winner, _MOST_INSTANCES) for winner in (duel.first, duel.second))
    found = (tables.duel_groups(duel), *wins, tables.metrics(duel.board, [duel.first, duel.second]))
    return [table for table in found if len(table.rows)]


def _print_table(duel: "Duel") -> None:
    print(*map(printable, (duel.board.title, *_sentences(duel), *remedy_lines(duel.board.remedies))), "", sep="\n")
    for table in _tables(duel):
        console().print(table.for_terminal())
        print()


def _print_markdown(duel: "Duel") -> None:
    blocks = [
        f"## {duel.board.problem}",
        *map(markdown.text, (duel.board.scope, *_sentences(duel))),
        *remedy_lines(map(markdown.code, duel.board.remedies)),
        *(table.as_markdown() for table in _tables(duel)),
    ]
    print(*blocks, sep="\n\n", end="\n\n")


def _as_object(duel: "Duel") -> dict[str, Any]:
    from harness.analysis.figures.metrics import metric_means

    board = duel.board
    metrics = metric_means(board, {"first": duel.first, "second": duel.second})
    estimates = {"score_difference": duel.score_difference, "time_ratio": duel.time_ratio}
    return {
        "problem": board.problem,
        "time_limit_s": board.pool.time_limit_s,
        "memory_limit_mb": board.pool.memory_limit_mb,
        **{name: getattr(duel, name) for name in ("first", "second", "wins", "ties", "losses", "p", "verdict")},
        **{
            name: {key: None if math.isnan(number) else number for key, number in estimate._asdict().items()}
            for name, estimate in estimates.items()
        },
        "groups": duel.groups.to_dict("records"),
        "instances": duel.instances.to_dict("records"),
        "metrics": json.loads(metrics.to_json(orient="records")),
        "notes": [*board.notes, *board.alarms, *remedy_lines(board.remedies)],
    }
