"""`widthbench leaderboard`."""

from typing import Annotated, Literal

import typer

from harness.cli.shared.filters import OnlyLabel, OnlyProblem, OnlySuite, nothing_fits
from harness.cli.shared.options import DEFAULT_STORE, Store
from harness.display.text.terminal import complain


def leaderboard(
    db: Store = DEFAULT_STORE,
    problem: OnlyProblem = None,
    suite: OnlySuite = None,
    label: OnlyLabel = None,
    style: Annotated[Literal["table", "csv", "json", "markdown", "latex"], typer.Option("--format")] = "table",
) -> None:
    """Rank the solvers in the store."""
    from harness.analysis.leaderboards import leaderboards
    from harness.display.text.leaderboards import FORMATS, print_boards
    from harness.store import queries

    boards = leaderboards(queries.runs(db, problem, suite, label))
    if not boards:
        raise nothing_fits(db, problem, suite, label)
    if style == "table":
        print_boards(boards)
        return
    print(FORMATS[style](boards), end="")
    if style in ("csv", "json"):
        for board in boards:
            for remark in (*board.alarms, *board.notes):
                complain(f"{board.problem}: {remark}")
