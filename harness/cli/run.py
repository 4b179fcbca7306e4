"""`widthbench run`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.options import DEFAULT_STORE, Jobs, Label, MemoryLimit, Store, TimeLimit
from harness.cli.terminal import complain
from harness.errors import printable


def run(
    targets: Annotated[
        list[str],
        typer.Argument(metavar="SUITE...", help="Built-in suites or TOML files; with --problem, files or folders."),
    ],
    problem: Annotated[
        str | None, typer.Option("--problem", metavar="PROBLEM", help="Run instance files without a suite file.")
    ] = None,
    db: Store = DEFAULT_STORE,
    label: Label = None,
    solver: Annotated[
        list[str] | None, typer.Option(metavar="SPEC", help="Run this solver in place of the suite's. Repeatable.")
    ] = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    jobs: Jobs = 1,
    instances: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="Run this file or folder in place of the suite's instances."),
    ] = None,
    known: Annotated[Path | None, typer.Option(metavar="FILE", help="A CSV file of known values.")] = None,
    keep_large_solutions: Annotated[
        bool, typer.Option("--keep-large-solutions", help="Also store solutions over 1 MB.")
    ] = False,
) -> int:
    """Run solvers over suites, check every answer and store the results."""
    from harness.analysis.leaderboards import counted, leaderboards
    from harness.cli.progress import watched_batch
    from harness.cli.tables import print_boards
    from harness.running.planning import plan_runs
    from harness.running.provenance import describe_batch
    from harness.store import queries
    from harness.suites.files import find_suite, read_suites
    from harness.suites.suite import suite_of_path, with_instances, with_known, with_solvers

    if problem is None:
        suites = [suite for target in targets for suite in read_suites(find_suite(target))]
    else:
        suites = [suite_of_path(problem, Path(target)) for target in targets]
    suites = with_instances(suites, instances) if instances else suites
    suites = with_solvers(suites, solver) if solver else suites
    suites = with_known(suites, known) if known else suites
    suites = [replace(suite, limits=suite.limits.overridden(time_limit, memory_limit)) for suite in suites]
    for suite in suites:
        for note in suite.notes:
            complain(f"{suite.name}: {note}")

    provenance = describe_batch(label, jobs)
    plan = plan_runs(suites, provenance.label, keep_large_solutions)
    with watched_batch(provenance, db) as batch:
        summary = batch.run(plan)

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
