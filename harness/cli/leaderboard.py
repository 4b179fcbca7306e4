"""`widthbench leaderboard`."""

from typing import Annotated, Literal

import typer

from harness.cli.shared.filters import At, OnlyLabel, OnlyProblem, OnlySuite, RankBy, pools_in
from harness.cli.shared.options import DEFAULT_STORE, Store
from harness.display.text.terminal import complain, remedy_lines


def leaderboard(
    db: Store = DEFAULT_STORE,
    problem: OnlyProblem = None,
    suite: OnlySuite = None,
    label: OnlyLabel = None,
    style: Annotated[
        Literal["table", "csv", "json", "markdown", "latex"], typer.Option("--format", help="How to print it.")
    ] = "table",
    rank_by: RankBy = "score",
    at: At = None,
    per_instance: Annotated[
        bool, typer.Option("--per-instance", help="Print each solver's value on each instance, as papers do.")
    ] = False,
) -> None:
    """Rank the solvers in the store."""
    from harness.analysis.leaderboards import leaderboard, reranked
    from harness.display.text import instance_tables
    from harness.display.text.leaderboards import FORMATS, print_boards

    boards = [reranked(leaderboard(pool), rank_by, at) for pool in pools_in(db, problem, suite, label)]
    if style == "table":
        (instance_tables.print_tables if per_instance else print_boards)(boards)
        return
    print((instance_tables.FORMATS if per_instance else FORMATS)[style](boards), end="")
    if style in ("csv", "json"):
        for board in boards:
            scope = [] if at is None else [board.scope]
            for remark in (*scope, *board.alarms, *board.notes, *remedy_lines(board.remedies)):
                complain(f"{board.problem}: {remark}")
