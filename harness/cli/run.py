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
from harness.status import Status

if TYPE_CHECKING:
    from harness.analysis.comparable import Pool
    from harness.analysis.leaderboards import Leaderboard
    from harness.running.coordinator.plan import Plan
    from harness.running.worker.tasks import Run
    from harness.store.rows import Provenance
    from harness.suites.suite import Suite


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
            metavar="STATUS,...",
            help="Repeat the label's runs that have these statuses. 'failed' means all but ok, and 'disturbed' those "
            "that waited for a processor.",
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
    versions = dict.fromkeys(one.version for one in suites)
    batches = {version: _for_version(provenance, version, retry is not None) for version in versions}
    plans = [
        plan_runs([one for one in suites if one.version == version], batch.label, keep_large_solutions)
        for version, batch in batches.items()
    ]
    labels = [batch.label for batch in batches.values()]
    if unproved_in is not None:
        plans = [_unproved(plan, db, unproved_in) for plan in plans]
    if retry is not None:
        plans = [_retried(plan, db, _statuses(retry), provenance) for plan in plans]
        # Asking for all runs again is fine for a label that has none yet.
        if not queries.stored_runs(db, labels) and not _statuses(retry) >= set(get_args(Status)):
            raise UsageError(f"the label {provenance.label} has no runs to retry in {db}: name one with --label")
    if scheduler is None:
        _note_crowding(jobs, max(suite.limits.memory_mb for suite in suites))
    if dry_run:
        return _count(reduce(operator.or_, plans), db, jobs)
    with watched_batch(list(batches.values()), db, scheduler) as batch:
        summary = reduce(operator.or_, map(batch.run, plans))

    boards = _boards(db, suites, labels, only)
    print_boards(boards)
    for board in boards if only else ():
        _print_each(board.pool)
    statuses = ", ".join(f"{count:,} {status}" for status, count in summary.statuses.most_common())
    done = counted(summary.statuses.total(), "new run") + (f" ({statuses})" if statuses else "")
    resumed = f", {summary.already_stored:,} stored already" if summary.already_stored else ""
    print(printable(f"{done}{resumed}, under the label{'s' * (len(labels) > 1)} {', '.join(labels)} in {db}"))
    if failed := _first_failure(boards, plans):
        print(printable(f"To see what went wrong: {show_command(failed, None if db == DEFAULT_STORE else db)}"))
    if summary.unreadable:
        complain("some runs could not be made: see above")
    return 2 if summary.unreadable else 0


def _note_crowding(jobs: int, memory_mb: int) -> None:
    from harness.names import counted
    from solvers import machine

    if jobs > machine.cores():
        complain(f"{jobs} jobs have only {counted(machine.cores(), 'core')} here, so they will hold each other up")
    if machine.has_memory_limit() and memory_mb > (there_mb := machine.memory_bytes() // 2**20):
        complain(f"the memory limit is {memory_mb} MB, but this container or job has only {there_mb} MB")


def _boards(db: Path, suites: "list[Suite]", labels: list[str], only: list[str] | None) -> "list[Leaderboard]":
    from harness.analysis.comparable import pools
    from harness.analysis.leaderboards import leaderboard

    found = pools(db, suite=[suite.name for suite in suites], label=labels)
    found = [pool for pool in found if pool.problem in {suite.problem for suite in suites}]
    if only:
        numbers = (pool.instances.index[pool.instances["instance"].isin(only)] for pool in found)
        found = [pool.narrowed(own, "those named") for pool, own in zip(found, numbers, strict=True)]
    return [leaderboard(pool) for pool in found if pool.solvers]


def _for_version(batch: "Provenance", version: str | None, is_retry: bool) -> "Provenance":
    """A retry may name the version's own label, as the store has it."""
    from harness.store.rows import utc_now

    if version is None or (is_retry and batch.label.endswith(f"-{version}")):
        return batch
    return batch._replace(batch_id=uuid.uuid4().hex, label=f"{batch.label}-{version}", started_at=utc_now())


def _statuses(text: str) -> set[str]:
    from solvers.specs import unknown

    known, asked = get_args(Status), {word.strip().lower() for word in text.split(",")}
    for word in asked - {"failed", "disturbed", *known}:
        raise unknown("status", word, ["failed", "disturbed", *known])
    return asked | (set(known) - {"ok"} if "failed" in asked else set())


def _retried(plan: "Plan", db: Path, statuses: set[str], batch: "Provenance") -> "Plan":
    """With `disturbed`, it makes no run that the label lacks, and none that other code than today's has made.

    A user's solver may consist of more files than we know of, so its commit has to be the same too.
    """
    from harness.analysis.comparable import label_runs
    from harness.analysis.regression.disturbance import is_disturbed
    from harness.names import listed
    from harness.suites.entrants.kinds import BuiltIn

    if "disturbed" not in statuses or not plan.runs:
        return replace(plan, retried=statuses)
    runs = label_runs(db, None, None, plan.labels[0])
    runs = runs[(is_disturbed(runs) | runs["status"].isin(statuses)) & runs["run_key"].isin(plan.runs)]
    asked = [plan.runs[key] for key in runs["run_key"]]
    commits, has_edits = runs["git_commit"].fillna(""), runs["git_dirty"].eq(True)
    is_same_tree = (commits == (batch.git_commit or "")) & (has_edits == bool(batch.git_dirty))
    is_same = is_same_tree | runs["run_key"].isin(
        [one.identity.run_key for one in asked if isinstance(one.entrant, BuiltIn)]
    )
    is_same &= runs["solver_fingerprint"] == [one.identity.solver_fingerprint for one in asked]
    if not is_same.all():
        clean = commits[~is_same & ~is_same_tree & ~has_edits & (commits != "")].str[:7]
        advice = f"check out {listed(clean)} without edits, or " * bool(len(clean)) + "use a new label"
        complain(f"{listed(runs.loc[~is_same, 'solver'])} may have changed, so its runs are not repeated: {advice}")
    keys = set(runs.loc[is_same, "run_key"])
    return replace(plan.only(lambda run: run.identity.run_key in keys), retried=get_args(Status))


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


def _first_failure(boards: "list[Leaderboard]", plans: "list[Plan]") -> dict[Any, Any] | None:
    """Of those that the plans ask for. The label may also hold the failures of earlier commands."""
    asked = {(one.identity.solver, one.source.name) for plan in plans for one in plan.runs.values()}
    failures = (board.faults[board.faults["status"].isin(["invalid", "crash"])] for board in boards)
    runs = (run for own in failures for run in own.to_dict("records"))
    return next((run for run in runs if (run["solver"], run["instance"]) in asked), None)


def _print_each(pool: "Pool") -> None:
    import pandas as pd

    runs = pd.concat(map(pool.runs_on, pool.instances.index))
    for one in runs[runs["current"]].sort_values(["instance", "solver", "seed"]).to_dict("records"):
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
