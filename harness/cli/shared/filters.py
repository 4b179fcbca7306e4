"""The options that narrow a store down, and clear errors where nothing is left."""

from pathlib import Path
from typing import Annotated

import typer

from harness.errors import UsageError

OnlyProblem = Annotated[str | None, typer.Option("--problem", metavar="PROBLEM", help="Only this problem.")]
OnlySuite = Annotated[str | None, typer.Option("--suite", metavar="NAME", help="Only this suite.")]
OnlyLabel = Annotated[
    str | None, typer.Option("--label", metavar="NAME", help="Only this label. Default: each solver's last asked for.")
]


def nothing_fits(db: Path, problem: str | None, suite: str | None, label: str | None) -> UsageError:
    """Says which of the filters is to blame."""
    from harness.store import queries
    from harness.store.connection import EmptyStore
    from solvers.specs import unknown

    contents = queries.contents(db)
    if contents.empty:
        return EmptyStore(db)
    for column, wanted in {"problem": problem, "suite": suite, "label": label}.items():
        if wanted is not None and wanted not in set(contents[column]):
            return UsageError(f"{db}: {unknown(column, wanted, contents[column])}")
    return UsageError(f"no run in {db} fits all of these filters")
