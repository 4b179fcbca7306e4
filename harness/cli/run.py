"""`widthbench run`."""

import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from harness.cli.shared.options import (
    DEFAULT_STORE,
    DataDir,
    GraphOf,
    InputFormat,
    Jobs,
    Label,
    MemoryLimit,
    Precolours,
    Seeds,
    Solvers,
    Store,
    TimeLimit,
    Weights,
)
from harness.cli.shared.selection import Selection
from harness.display.text.terminal import complain
from harness.errors import printable

if TYPE_CHECKING:
    import pandas as pd

    from harness.running.coordinator.plan import Plan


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
    solver: Solvers = None,
    seed: Seeds = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    jobs: Jobs = 1,
    instances: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="Run this file or folder in place of the suite's instances."),
    ] = None,
    data_dir: DataDir = None,
    input_format: InputFormat = None,
    precolours: Precolours = None,
    weights: Weights = None,
    graph: GraphOf = None,
    known: Annotated[Path | None, typer.Option(metavar="FILE", help="A CSV file of known values.")] = None,
    keep_large_solutions: Annotated[
        bool, typer.Option("--keep-large-solutions", help="Also store solutions and instances over 1 MB.")
    ] = False,
    only: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Run only the instance of this name. Repeatable.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Send the runs to this Dask scheduler's workers.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only count the runs and the time that they may take.")
    ] = False,
) -> int:
    """Run solvers over suites, check every answer and store the results."""
    from harness.analysis.leaderboards import leaderboards
    from harness.cli.shared.progress import watched_batch
    from harness.display.text.leaderboards import print_boards
    from harness.names import counted
    from harness.running.coordinator.plan import plan_runs
    from harness.running.provenance import describe_batch
    from harness.store import queries
    from harness.suites.instances.folders import Reading

    selection = Selection(targets, problem, solver, seed, time_limit, memory_limit, instances, only, known)
    selection = replace(selection, data_dir=data_dir, reading=Reading(input_format, precolours, weights, graph))
    suites, provenance = selection.suites, describe_batch(label, jobs, selection.arguments)
    plan = plan_runs(suites, provenance.label, keep_large_solutions)
    if dry_run:
        return _count(plan, db, jobs)
    with watched_batch([provenance], db, scheduler) as batch:
        summary = batch.run(plan)

    runs = queries.runs(db, label=provenance.label)
    is_asked = runs.set_index(["suite", "problem"]).index.isin({(suite.name, suite.problem) for suite in suites})
    runs = runs[is_asked & (runs["instance"].isin(only) if only else True)]
    print_boards(leaderboards(runs))
    if only:
        _print_each(runs)
    statuses = ", ".join(f"{count:,} {status}" for status, count in summary.statuses.most_common())
    done = counted(summary.statuses.total(), "new run") + (f" ({statuses})" if statuses else "")
    resumed = f", {summary.already_stored:,} stored already" if summary.already_stored else ""
    print(printable(f"{done}{resumed}, under the label {provenance.label} in {db}"))
    if summary.unreadable:
        complain("some runs could not be made: see above")
    return 2 if summary.unreadable else 0


def _print_each(runs: "pd.DataFrame") -> None:
    for one in runs.sort_values(["instance", "solver", "seed"]).to_dict("records"):
        outcome = (
            f"{one['value']:.0f}{', proved optimal' * one['optimal']}" if one["status"] == "ok" else one["message"]
        )
        print(printable(f"{one['solver']} on {one['instance']}, seed {one['seed']}: {one['status']}: {outcome}"))


def _count(plan: "Plan", db: Path, jobs: int) -> int:
    from harness.names import counted
    from harness.running.coordinator.plan import worst_case_s
    from harness.store import queries

    for message in dict.fromkeys(plan.unreadable):
        complain(message)
    runs = plan.to_do(queries.stored_runs(db, plan.labels))
    print(f"{counted(len(plan.runs), 'run')}: {len(runs):,} to do, {len(plan.runs) - len(runs):,} stored already")
    hours, seconds = divmod(math.ceil(worst_case_s(runs, jobs)), 3600)
    duration = f"{hours:,} h {seconds // 60} min" if hours else f"{seconds // 60} min {seconds % 60} s"
    print(f"At worst {duration} with {counted(jobs, 'job')}, besides compiling, loading and checking")
    return 2 if plan.unreadable else 0
