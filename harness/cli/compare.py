"""`widthbench compare`."""

import json
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from harness.cli.shared.filters import OnlyLabel, OnlyProblem, OnlySuite, nothing_fits, spec_meant
from harness.cli.shared.options import DEFAULT_STORE, Store
from harness.display.text import markdown
from harness.display.text.terminal import console, plain_table
from harness.errors import UsageError, printable

if TYPE_CHECKING:
    from harness.analysis.duels import Duel

_MOST_INSTANCES = 5
_Table = tuple[Sequence[str], list[list[str]]]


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
    from harness.analysis.duels import duel
    from harness.analysis.leaderboards import leaderboards
    from harness.store import queries, snapshots
    from solvers.specs import unknown

    runs = queries.runs(db, problem, suite, label)
    if runs.empty:
        raise nothing_fits(db, problem, suite, label)
    duels, found = [], set()
    for name, own in runs.groupby("problem"):
        specs = {spec: spec_meant(str(name), spec, set(own["solver"].unique())) for spec in (first, second)}
        found |= {spec for spec, stored in specs.items() if stored}
        one, other = specs[first], specs[second]
        if one and one == other:
            raise UsageError(f"both are {one}: to compare two labels of one solver, use `widthbench regress`")
        if one and other:
            boards = leaderboards(own[own["solver"].isin([one, other])])
            paired = (board for board in boards if len(board.table) == 2)
            duels += [duel(board, one, other, snapshots.metrics(db, board.runs["run_id"])) for board in paired]
    for spec in sorted({first, second} - found):
        raise UsageError(f"{db}: {unknown('solver', spec, runs['solver'].unique())}")
    if not duels:
        raise UsageError(f"{first} and {second} have not run on any of the same instances under the same limits")
    if style == "json":
        print(json.dumps([_as_object(one) for one in duels], indent=2))
    else:
        for each in duels:
            (_print_markdown if style == "markdown" else _print_table)(each)


def _sentences(duel: "Duel") -> list[str]:
    from harness.analysis.headlines import of_duel

    return [of_duel(duel), *duel.sentences, *duel.board.notes, *duel.board.alarms]


def _tables(duel: "Duel") -> list[_Table]:
    groups = [[name, *map(str, counts), f"{gain:+.2f}"] for name, *counts, gain in duel.groups.to_numpy().tolist()]
    tables: list[_Table] = [(("Instances", "Wins", "Ties", "Losses", "Score difference"), groups)]
    gains = duel.instances["gain"]
    for winner, own in ((duel.first, duel.instances[gains > 0]), (duel.second, duel.instances[gains < 0][::-1])):
        rows = own[["instance", "first_score", "second_score"]].head(_MOST_INSTANCES).to_numpy().tolist()
        headings = (f"Largest wins of {winner}", duel.first, duel.second)
        tables.append((headings, [[name, f"{one:.2f}", f"{other:.2f}"] for name, one, other in rows]))
    means = [
        [name, *("-" if math.isnan(mean) else f"{mean:,.6g}" for mean in own)]
        for name, *own in duel.metrics.to_numpy().tolist()
    ]
    tables.append((("Mean of a metric", duel.first, duel.second), means))
    return [table for table in tables if table[1]]


def _print_table(duel: "Duel") -> None:
    print(printable(f"{duel.board.problem}: {duel.board.scope}"), *map(printable, _sentences(duel)), "", sep="\n")
    for headings, rows in _tables(duel):
        console().print(plain_table(headings, rows, headings[:1]))
        print()


def _print_markdown(duel: "Duel") -> None:
    tables = [markdown.table(headings, rows, headings[:1]) for headings, rows in _tables(duel)]
    print(
        f"## {duel.board.problem}",
        *map(markdown.text, (duel.board.scope, *_sentences(duel))),
        *tables,
        sep="\n\n",
        end="\n\n",
    )


def _as_object(duel: "Duel") -> dict[str, Any]:
    board = duel.board
    estimates = {"score_difference": duel.score_difference, "time_ratio": duel.time_ratio}
    return {
        "problem": board.problem,
        "time_limit_s": board.time_limit_s,
        "memory_limit_mb": board.memory_limit_mb,
        **{name: getattr(duel, name) for name in ("first", "second", "wins", "ties", "losses", "p", "verdict")},
        **{
            name: {key: None if math.isnan(number) else number for key, number in estimate._asdict().items()}
            for name, estimate in estimates.items()
        },
        "groups": duel.groups.to_dict("records"),
        "instances": duel.instances.to_dict("records"),
        "metrics": json.loads(duel.metrics.to_json(orient="records")),
        "notes": [*board.notes, *board.alarms],
    }
