"""`widthbench report`."""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.shared.filters import OnlyLabel, OnlyProblem, OnlySuite, pools_in
from harness.cli.shared.options import DEFAULT_STORE, Store
from harness.errors import InputError, printable
from harness.formats.text.files import STDIN, write_file


def report(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Where to write, or - for stdout.")
    ] = Path("widthbench-report.html"),
    db: Store = DEFAULT_STORE,
    problem: OnlyProblem = None,
    suite: OnlySuite = None,
    label: OnlyLabel = None,
) -> None:
    """Write the leaderboards and their charts to one HTML file."""
    from harness.display.report import report_of

    if output.exists() and db.exists() and output.samefile(db):
        raise InputError(output, "the report would overwrite the store")
    page = report_of(pools_in(db, problem, suite, label), suite).encode()
    if output == STDIN:
        typer.get_binary_stream("stdout").write(page)
    else:
        write_file(output, page)
        print(printable(f"Wrote {output}"))
