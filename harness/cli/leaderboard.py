"""`widthbench leaderboard`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from harness.cli.options import DEFAULT_STORE, Store
from harness.cli.terminal import complain
from harness.errors import UsageError


def leaderboard(
    db: Store = DEFAULT_STORE,
    problem: Annotated[str | None, typer.Option("--problem", metavar="PROBLEM", help="Only this problem.")] = None,
    suite: Annotated[str | None, typer.Option(metavar="NAME", help="Only this suite.")] = None,
    label: Annotated[
        str | None, typer.Option(metavar="NAME", help="Only this label. Default: each solver's newest.")
    ] = None,
    style: Annotated[Literal["table", "csv", "json", "markdown", "latex"], typer.Option("--format")] = "table",
) -> None:
    """Rank the solvers in the store."""
    from harness.analysis.leaderboards import leaderboards
    from harness.cli import exports
    from harness.cli.tables import print_boards
    from harness.store import queries

    _require_stored(db, {"problem": problem, "suite": suite, "label": label})
    boards = leaderboards(queries.runs(db, problem, suite, label))
    if not boards:
        raise UsageError(f"no run in {db} fits all of these filters")
    if style == "table":
        print_boards(boards)
        return
    print(exports.FORMATS[style](boards), end="")
    if style in ("csv", "json"):
        for board in boards:
            for remark in (*board.alarms, *board.notes):
                complain(f"{board.problem}: {remark}")


def _require_stored(db: Path, filters: dict[str, str | None]) -> None:
    from harness.store import queries
    from harness.store.connection import EmptyStore
    from solvers.specs import unknown

    contents = queries.contents(db)
    if contents.empty:
        raise EmptyStore(db)
    for column, wanted in filters.items():
        if wanted is not None and wanted not in set(contents[column]):
            raise UsageError(f"{db}: {unknown(column, wanted, contents[column])}")
