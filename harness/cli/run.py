"""`widthbench run`."""

import signal
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.options import DEFAULT_STORE, MemoryLimit, Store, TimeLimit
from harness.cli.terminal import complain
from harness.errors import printable
from harness.formats.text import decode


def run(
    targets: Annotated[
        list[str],
        typer.Argument(metavar="SUITE...", help="Built-in suites or TOML files; with --problem, files or folders."),
    ],
    problem: Annotated[
        str | None, typer.Option("--problem", metavar="PROBLEM", help="Run instance files without a suite file.")
    ] = None,
    db: Store = DEFAULT_STORE,
    label: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The same label resumes; a new one measures afresh. Default: from the code."),
    ] = None,
    solver: Annotated[
        list[str] | None, typer.Option(metavar="SPEC", help="Run this solver in place of the suite's. Repeatable.")
    ] = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    jobs: Annotated[int, typer.Option(metavar="N", min=1, help="Runs at a time.")] = 1,
    known: Annotated[Path | None, typer.Option(metavar="FILE", help="A CSV file of known values.")] = None,
    keep_large_solutions: Annotated[
        bool, typer.Option("--keep-large-solutions", help="Also store solutions over 1 MB.")
    ] = False,
) -> int:
    """Run solvers over suites, check every answer and store the results."""
    from harness.analysis.leaderboards import counted, leaderboards
    from harness.cli.progress import ProgressBar
    from harness.cli.tables import print_boards
    from harness.running.batch import run_batch
    from harness.running.planning import plan_runs
    from harness.running.provenance import describe_batch
    from harness.store import queries
    from harness.suites.files import find_suite, read_suites
    from harness.suites.suite import suite_of_path, with_known, with_solvers

    if problem is None:
        suites = [suite for target in targets for suite in read_suites(find_suite(target))]
    else:
        suites = [suite_of_path(problem, Path(target)) for target in targets]
    suites = with_solvers(suites, solver) if solver else suites
    suites = with_known(suites, known) if known else suites
    suites = [replace(suite, limits=suite.limits.overridden(time_limit, memory_limit)) for suite in suites]
    for suite in suites:
        for note in suite.notes:
            complain(f"{suite.name}: {note}")

    provenance = describe_batch(label and decode(label), jobs)
    plan = plan_runs(suites, provenance.label, keep_large_solutions)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with ProgressBar() as progress:
            summary = run_batch(plan, provenance, db, progress)
    except KeyboardInterrupt:
        complain("interrupted: the finished runs are stored, and the same command resumes")
        return 130

    runs = queries.runs(db, label=provenance.label)
    asked = {(suite.name, suite.problem) for suite in suites}
    print_boards(leaderboards(runs[runs.set_index(["suite", "problem"]).index.isin(asked)]))
    statuses = ", ".join(f"{count:,} {status}" for status, count in summary.statuses.most_common())
    done = counted(summary.statuses.total(), "new run") + (f" ({statuses})" if statuses else "")
    resumed = f", {summary.already_stored:,} stored already" if summary.already_stored else ""
    print(printable(f"{done}{resumed}, under the label {provenance.label} in {db}"))
    if summary.unreadable:
        complain(f"{counted(len(summary.unreadable), 'instance')} could not be read: see above")
    return 2 if summary.unreadable else 0
