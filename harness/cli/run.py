"""`widthbench run`."""

import operator
import uuid
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from harness.cli.shared.command import with_option_groups
from harness.cli.shared.options import (
    DEFAULT_STORE,
    Complement,
    DataDir,
    GraphOf,
    InputFormat,
    Label,
    Precolours,
    RunOptions,
    Store,
    Weights,
)
from harness.cli.shared.selection import Selection
from harness.display.text.terminal import complain
from harness.names import counted

if TYPE_CHECKING:
    from harness.store.rows import Provenance


@dataclass(frozen=True)
class InstanceOptions:
    """These say where the instances are, how to read them, and what to store of them."""

    instances: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="Run this file or folder in place of the suite's instances."),
    ] = None
    data_dir: DataDir = None
    input_format: InputFormat = None
    precolours: Precolours = None
    weights: Weights = None
    graph: GraphOf = None
    complement: Complement = False
    known: Annotated[Path | None, typer.Option(metavar="FILE", help="A CSV file of known values.")] = None
    keep_large_solutions: Annotated[
        bool, typer.Option("--keep-large-solutions", help="Also store solutions and instances over 1 MB.")
    ] = False


@dataclass(frozen=True)
class Narrowing:
    """These choose some of a suite's runs."""

    only: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Run only this instance. Give it again for more.")
    ] = None
    retry: Annotated[
        str | None,
        typer.Option(
            metavar="STATUS,...",
            help="Repeat the label's runs that have these statuses. 'failed' means all but ok, and 'disturbed' those "
            "that waited for a processor.",
        ),
    ] = None
    unproved_in: Annotated[
        str | None,
        typer.Option(metavar="LABEL", help="Give each solver only the instances that it did not prove there."),
    ] = None


@with_option_groups
def run(
    targets: Annotated[
        list[str],
        typer.Argument(metavar="SUITE...", help="Built-in suites or TOML files; with --problem, files or folders."),
    ],
    *,
    problem: Annotated[
        str | None, typer.Option("--problem", metavar="PROBLEM", help="Run instance files without a suite file.")
    ] = None,
    db: Store = DEFAULT_STORE,
    label: Label = None,
    runs: RunOptions,
    files: InstanceOptions,
    narrowing: Narrowing,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Send the runs to this Dask scheduler's workers.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only count the runs and the time that they may take.")
    ] = False,
) -> int:
    """Run solvers over suites, check every answer and store the results."""
    from harness.cli.shared.progress import watched_batch
    from harness.cli.shared.run_report import print_forecast, print_results
    from harness.cli.shared.second_tries import unproved, with_retries
    from harness.running.coordinator.plan import plan_runs
    from harness.running.provenance import describe_batch

    selection = _selection(targets, problem, runs, files, narrowing.only)
    suites, provenance = selection.suites, describe_batch(label, runs.jobs, selection.arguments)
    versions = dict.fromkeys(one.version for one in suites)
    batches = {version: _for_version(provenance, version, narrowing.retry is not None) for version in versions}
    plans = [
        plan_runs([one for one in suites if one.version == version], batch.label, files.keep_large_solutions)
        for version, batch in batches.items()
    ]
    labels = [batch.label for batch in batches.values()]
    if narrowing.unproved_in is not None:
        plans = [unproved(plan, db, narrowing.unproved_in) for plan in plans]
    if narrowing.retry is not None:
        plans = with_retries(plans, labels, db, narrowing.retry, provenance)
    if scheduler is None:
        _note_crowding(runs.jobs, max(suite.limits.memory_mb for suite in suites))
    whole = reduce(operator.or_, plans)
    if dry_run:
        print_forecast(whole, db, runs.jobs)
        return 2 if whole.unreadable else 0
    with watched_batch(list(batches.values()), db, scheduler) as batch:
        summary = reduce(operator.or_, map(batch.run, plans))
    print_results(summary, whole, suites, labels, db, narrowing.only)
    if summary.unreadable:
        complain("some runs could not be made: see above")
    return 2 if summary.unreadable else 0


def _selection(
    targets: list[str], problem: str | None, runs: RunOptions, files: InstanceOptions, only: list[str] | None
) -> Selection:
    from harness.suites.instances.folders import Reading

    return Selection(
        targets,
        problem,
        runs,
        instances=files.instances,
        only=only,
        known=files.known,
        data_dir=files.data_dir,
        reading=Reading(files.input_format, files.precolours, files.weights, files.graph, files.complement),
        takes_versions=True,
    )


def _note_crowding(jobs: int, memory_mb: int) -> None:
    from solvers import machine

    if jobs > machine.cores():
        complain(f"{jobs} jobs have only {counted(machine.cores(), 'core')} here, so they will hold each other up")
    if machine.has_memory_limit() and memory_mb > (there_mb := machine.memory_bytes() // 2**20):
        complain(f"the memory limit is {memory_mb} MB, but this container or job has only {there_mb} MB")


def _for_version(batch: "Provenance", version: str | None, is_retry: bool) -> "Provenance":
    """A retry may name the version's own label, as the store has it."""
    from harness.store.rows import utc_now

    if version is None or (is_retry and batch.label.endswith(f"-{version}")):
        return batch
    return batch._replace(batch_id=uuid.uuid4().hex, label=f"{batch.label}-{version}", started_at=utc_now())
