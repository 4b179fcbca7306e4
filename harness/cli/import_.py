"""`widthbench import`."""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.shared.options import DEFAULT_STORE, Store
from harness.display.text.terminal import complain
from harness.errors import UsageError, printable
from harness.formats.text.files import decode, read_text
from harness.names import counted, listed


def import_(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="CSV with the columns instance, solver and value.")],
    problem: Annotated[str, typer.Option("--problem", metavar="PROBLEM", help="The problem that they are for.")],
    label: Annotated[str, typer.Option(metavar="NAME", help="A label for these results, such as the paper's name.")],
    db: Store = DEFAULT_STORE,
) -> None:
    """Enter published results beside the checked ones. They are marked as reported, and prove or refute nothing."""
    from harness.formats.tables.reported_results import read_reported
    from harness.problems.catalogue import problem_named
    from harness.store import inserts, queries
    from harness.suites.instances.sources import instance_name

    if not label.strip():
        raise UsageError("the label cannot be empty")
    rows = read_reported(read_text(file))
    names = queries.instance_names(db, problem)
    if not names:
        names = queries.instance_names(db, problem := problem_named(problem).name)
    # A paper may give a file's whole name.
    rows = [row if row.instance in names else row._replace(instance=instance_name(Path(row.instance))) for row in rows]
    if len({row[:2] for row in rows}) < len(rows):
        raise UsageError(f"{file}: two of its rows name one instance in different ways")
    inserts.add_reported(db, decode(label), problem, decode(file.name), rows)
    solvers = counted(len({row.solver for row in rows}), "solver")
    print(printable(f"Imported {counted(len(rows), 'reported result')} of {solvers}, under the label {label} in {db}"))
    if absent := {row.instance for row in rows} - names:
        complain(f"{counted(len(absent), 'instance')} will be shown once a solver has run there: {listed(absent)}")
