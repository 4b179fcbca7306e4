"""Narrows a plan to what earlier runs left open, for `run --retry` and `run --unproved-in`."""

from dataclasses import replace
from pathlib import Path
from typing import get_args

from harness.analysis.comparable import label_runs
from harness.analysis.regression.disturbance import is_disturbed
from harness.cli.shared.filters import nothing_fits
from harness.display.text.terminal import complain
from harness.errors import UsageError
from harness.names import listed
from harness.running.coordinator.plan import Plan
from harness.running.worker.tasks import Run
from harness.status import Status
from harness.store import queries
from harness.store.rows import Provenance
from harness.suites.entrants.kinds import BuiltIn
from harness.suites.instances.sources import FileSource, unshuffled
from solvers.specs import unknown


def with_retries(plans: list[Plan], labels: list[str], db: Path, asked: str, batch: Provenance) -> list[Plan]:
    statuses = _statuses(asked)
    plans = [_retried(plan, db, statuses, batch) for plan in plans]
    # Asking for all runs again is fine for a label that has none yet.
    if not queries.stored_runs(db, labels) and not statuses >= set(get_args(Status)):
        raise UsageError(f"the label {batch.label} has no runs to retry in {db}: name one with --label")
    return plans


def _statuses(text: str) -> set[str]:
    known, asked = get_args(Status), {word.strip().lower() for word in text.split(",")}
    for word in asked - {"failed", "disturbed", *known}:
        raise unknown("status", word, ["failed", "disturbed", *known])
    return asked | (set(known) - {"ok"} if "failed" in asked else set())


def _retried(plan: Plan, db: Path, statuses: set[str], batch: Provenance) -> Plan:
    """With `disturbed`, it makes no run that the label lacks, and none that other code than today's has made.

    A user's solver may consist of more files than we know of, so its commit has to be the same too.
    """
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


def unproved(plan: Plan, db: Path, label: str) -> Plan:
    """A file must still have the content that was proved. Other instances are known by their names."""
    if label not in set(queries.contents(db)["label"]):
        raise nothing_fits(db, None, None, label)
    proved = {(problem, solver, key) for problem, solver, *keys in queries.proofs_in(db, label) for key in keys}

    def is_open(run: Run) -> bool:
        key = run.identity.instance_id if isinstance(unshuffled(run.source), FileSource) else run.source.name
        return (run.problem, run.identity.solver, key) not in proved

    rest = plan.only(is_open)
    complain(f"left out {len(plan.runs) - len(rest.runs):,} of {len(plan.runs):,} runs, which are proved in {label}")
    return rest
