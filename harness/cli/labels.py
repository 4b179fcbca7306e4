"""`widthbench labels`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from harness.cli.shared.options import DEFAULT_STORE, Store
from harness.display.text.terminal import complain, console, plain_table
from harness.errors import EmptyStore, UsageError, printable
from harness.names import counted, listed
from harness.store.outside_text import storable

_HEADINGS = ("Label", "Date (UTC)", "Commit", "Suites", "Solvers", "Runs", "Failures")


def labels(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="[rename OLD NEW | delete NAME]", help="Without these words, list the labels."),
    ] = None,
    db: Store = DEFAULT_STORE,
    yes: Annotated[bool, typer.Option("--yes", help="Delete without asking.")] = False,
) -> int:
    """List the store's labels, rename one, or delete one with all its runs."""
    from harness.store.labels import list_labels, rename_label

    action, *names = map(storable, words or ["list"])
    if (action, len(names)) not in (("list", 0), ("rename", 2), ("delete", 1)) or not all(map(str.strip, names)):
        raise UsageError("give `labels`, `labels rename OLD NEW` or `labels delete NAME`")
    if not (rows := list_labels(db)):
        raise EmptyStore(db)
    if action == "delete":
        return _delete(db, names[0], rows, yes)
    if action == "rename":
        rename_label(db, *names)
        print(printable(f"Renamed {names[0]} to {names[1]} in {db}"))
    else:
        console().print(plain_table(_HEADINGS, list(map(_cells, rows)), _HEADINGS[:4]))
    return 0


def _cells(row: dict[str, Any]) -> list[str]:
    commits = "(reported)" if row["reported"] else listed(row["commits"] or ["-"], 2)
    counts = (f"{row[name]:,}" for name in ("solvers", "runs", "failures"))
    return [row["label"], f"{row['date']:%Y-%m-%d %H:%M}", commits, listed(row["suites"]), *counts]


def _delete(db: Path, label: str, rows: list[dict[str, Any]], is_confirmed: bool) -> int:
    from harness.store.labels import delete_label, require_idle
    from solvers.specs import unknown

    require_idle(db, label)
    if not (own := [row for row in rows if row["label"] == label]):
        raise UsageError(f"{db}: {unknown('label', label, [row['label'] for row in rows])}")
    for row in own:
        what = counted(row["runs"], "reported result") if row["reported"] else counted(row["runs"], "run")
        more = "" if row["reported"] else ", with their solutions, traces, logs and metrics"
        print(printable(f"{label} has {what} of {counted(row['solvers'], 'solver')} in {listed(row['suites'])}{more}."))
    if not is_confirmed:
        print("Delete them for good? [y/N] ", end="", flush=True)
        if not (answer := sys.stdin.readline()):
            print()
            raise UsageError("nothing is deleted, since no answer came: give --yes to delete without asking")
        if answer.strip().lower() not in ("y", "yes"):
            print("Nothing is deleted.")
            return 1
    size = db.stat().st_size
    if reason := delete_label(db, label):
        complain(f"{db} could not be made smaller: {reason}")
    print(
        printable(f"Deleted {label}. {db} had {size / 2**20:,.1f} MB, and now has {db.stat().st_size / 2**20:,.1f} MB.")
    )
    return 0
