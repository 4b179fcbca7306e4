"""`widthbench merge`."""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.shared.options import DEFAULT_STORE
from harness.errors import printable
from harness.names import counted


def merge(
    sources: Annotated[list[Path], typer.Argument(metavar="STORE...", help="The stores to take runs from.")],
    db: Annotated[Path, typer.Option("--db", metavar="FILE", help="The store to add them to.")] = DEFAULT_STORE,
) -> None:
    """Add the runs of other stores to this one. Doing it again adds only what is new."""
    from harness.store import merges

    for source in sources:
        print(printable(f"Added {counted(merges.merge(source, db), 'run')} from {source} to {db}"))
