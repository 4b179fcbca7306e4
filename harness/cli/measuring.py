"""The runs that `regress` makes before it judges."""

from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path

from harness.cli.progress import watched_batch
from harness.cli.selection import Selection
from harness.cli.terminal import complain
from harness.errors import UsageError
from harness.running.planning import Plan, plan_runs
from harness.running.provenance import describe_batch
from harness.running.revisions import copy_of
from harness.store.rows import Provenance


def measure_candidate(selection: Selection, label: str, db: Path, jobs: int) -> None:
    _run(plan_runs(selection.suites, label, False), [describe_batch(label, jobs, selection.arguments)], db)


def measure_against(
    selection: Selection, reference: str, build: str | None, labels: tuple[str | None, str | None], db: Path, jobs: int
) -> tuple[str, str]:
    """Returns the labels of the revision and of the working tree. Unless given, they serve this comparison alone."""
    suites, present = selection.suites, describe_batch(None, jobs, selection.arguments)
    with copy_of(reference, build) as revision:
        short = revision.commit[:7]
        old_label, new_label = (
            labels[0] or f"{short}-for-{present.label}",
            labels[1] or f"{present.label}-against-{short}",
        )
        if old_label == new_label:
            raise UsageError(f"the baseline and the candidate are both {old_label}")
        old_suites, new_suites = revision.both_sides(suites, complain)
        # A moment earlier, so that leaderboards take the working tree for the newer.
        earlier = present.started_at - timedelta(microseconds=1)
        old = describe_batch(old_label, jobs, selection.arguments)
        old = old._replace(started_at=earlier, git_commit=revision.commit, git_dirty=False)
        plan = plan_runs(old_suites, old_label, False) | plan_runs(new_suites, new_label, False)
        _run(plan, [old, present._replace(label=new_label)], db)
    return old_label, new_label


def _run(plan: Plan, provenances: Sequence[Provenance], db: Path) -> None:
    with watched_batch(provenances, db) as batch:
        summary = batch.run(plan)
    if summary.unreadable:
        raise UsageError("some runs could not be made, so there is no verdict: see above")
