"""`widthbench run`."""

import math
import operator
import uuid
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args

import typer

from harness.cli.shared.options import (
    DEFAULT_STORE,
    Commands,
    Complement,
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
from harness.errors import UsageError, printable

if TYPE_CHECKING:
    import pandas as pd

    from harness.running.coordinator.plan import Plan
    from harness.running.worker.tasks import Run
    from harness.store.rows import Provenance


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
    command: Commands = None,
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
    complement: Complement = False,
    known: Annotated[Path | None, typer.Option(metavar="FILE", help="A CSV file of known values.")] = None,
    keep_large_solutions: Annotated[
        bool, typer.Option("--keep-large-solutions", help="Also store solutions and instances over 1 MB.")
    ] = False,
    only: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Run only this instance. Give it again for more.")
    ] = None,
    retry: Annotated[
        str | None,
        typer.Option(
            metavar="STATUS,...", help="Repeat the label's runs that have these statuses. 'failed' means all but ok."
        ),
    ] = None,
    unproved_in: Annotated[
        str | None,
        typer.Option(metavar="LABEL", help="Give each solver only the instances that it did not prove there."),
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
    from harness.analysis.run_records import show_command
    from harness.cli.shared.progress import watched_batch
    from harness.display.text.leaderboards import print_boards
    from harness.names import counted
    from harness.running.coordinator.plan import plan_runs
    from harness.running.provenance import describe_batch
    from harness.store import queries
    from harness.suites.instances.folders import Reading

    selection = Selection(targets, problem, solver, seed, time_limit, memory_limit, instances, only, known)
    selection = replace(
        selection,
        commands=command,
        takes_versions=True,
        data_dir=data_dir,
        reading=Reading(input_format, precolours, weights, graph, complement),
    )
    suites, provenance = selection.suites, describe_batch(label, jobs, selection.arguments)
    batches = {version: _for_version(provenance, version) for version in dict.fromkeys(one.version for one in suites)}
    plans = [
        plan_runs([one for one in suites if one.version == version], batch.label, keep_large_solutions)
        for version, batch in batches.items()
    ]
    labels = [batch.label for batch in batches.values()]
    if unproved_in is not None:
        plans = [_unproved(plan, db, unproved_in) for plan in plans]
    if retry is not None:
        plans = [replace(plan, retried=_statuses(retry)) for plan in plans]
        if not queries.stored_runs(db, labels):
            raise UsageError(f"the label {provenance.label} has no runs to retry in {db}: name one with --label")
    if dry_run:
        return _count(reduce(operator.or_, plans), db, jobs)
    with watched_batch(list(batches.values()), db, scheduler) as batch:
        summary = reduce(operator.or_, map(batch.run, plans))

    runs = queries.runs(db, label=labels[0] if len(labels) == 1 else None)
    runs = runs[runs["label"].isin(labels)]
    is_asked = runs.set_index(["suite", "problem"]).index.isin({(suite.name, suite.problem) for suite in suites})
    runs = runs[is_asked & (runs["instance"].isin(only) if only else True)]
    print_boards(leaderboards(runs))
    if only:
        _print_each(runs)
    statuses = ", ".join(f"{count:,} {status}" for status, count in summary.statuses.most_common())
    done = counted(summary.statuses.total(), "new run") + (f" ({statuses})" if statuses else "")
    resumed = f", {summary.already_stored:,} stored already" if summary.already_stored else ""
    print(printable(f"{done}{resumed}, under the label{'s' * (len(labels) > 1)} {', '.join(labels)} in {db}"))
    if failed := _first_failure(runs, plans):
        print(printable(f"To see what went wrong: {show_command(failed, None if db == DEFAULT_STORE else db)}"))
    if summary.unreadable:
        complain("some runs could not be made: see above")
    return 2 if summary.unreadable else 0


def _for_version(batch: "Provenance", version: str | None) -> "Provenance":
    from harness.store.rows import utc_now

    if version is None:
        return batch
    return batch._replace(batch_id=uuid.uuid4().hex, label=f"{batch.label}-{version}", started_at=utc_now())


def _statuses(text: str) -> set[str]:
    from harness.status import Status
    from solvers.specs import unknown

    known, asked = get_args(Status), {word.strip().lower() for word in text.split(",")}
    for word in asked - {"failed", *known}:
        raise unknown("status", word, ["failed", *known])
    return asked | (set(known) - {"ok"} if "failed" in asked else set())


def _unproved(plan: "Plan", db: Path, label: str) -> "Plan":
    """A file must still have the content that was proved. Other instances are known by their names."""
    from harness.cli.shared.filters import nothing_fits
    from harness.store import queries
    from harness.suites.instances.sources import FileSource, unshuffled

    if label not in set(queries.contents(db)["label"]):
        raise nothing_fits(db, None, None, label)
    proved = {(problem, solver, key) for problem, solver, *keys in queries.proofs_in(db, label) for key in keys}

    def is_open(run: "Run") -> bool:
        key = run.identity.instance_id if isinstance(unshuffled(run.source), FileSource) else run.source.name
        return (run.problem, run.identity.solver, key) not in proved

    rest = plan.only(is_open)
    complain(f"left out {len(plan.runs) - len(rest.runs):,} of {len(plan.runs):,} runs, which are proved in {label}")
    return rest


def _first_failure(runs: "pd.DataFrame", plans: "list[Plan]") -> dict[Any, Any] | None:
    """Of those that the plans ask for. The label may also hold the failures of earlier commands."""
    if (failures := runs[runs["status"].isin(["invalid", "crash"])]).empty:
        return None
    asked = {(one.identity.solver, one.source.name) for plan in plans for one in plan.runs.values()}
    own = failures[failures.set_index(["solver", "instance"]).index.isin(asked)]
    return next(iter(own[:1].to_dict("records")), None)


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
