"""The runs that `regress` makes before it judges."""

from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path

from harness.cli.shared.progress import watched_batch
from harness.cli.shared.selection import Selection
from harness.digests import digest_of
from harness.display.text.terminal import complain
from harness.errors import UsageError
from harness.running.coordinator.plan import Plan, plan_runs
from harness.running.provenance import describe_batch
from harness.running.revisions.builds import Builds
from harness.running.revisions.revision import copy_of, run_build
from harness.store.rows import Provenance


def measure_candidate(selection: Selection, label: str, db: Path, jobs: int) -> None:
    _run(plan_runs(selection.suites, label, False), [describe_batch(label, jobs, selection.arguments)], db)


def measure_against(
    selection: Selection,
    reference: str,
    build: str | None,
    builds_both: bool,
    labels: tuple[str | None, str | None],
    db: Path,
    jobs: int,
) -> tuple[str, str, list[str]]:
    """Returns the labels of the revision and of the working tree, and warnings for the report."""
    with copy_of(reference, build) as revision:
        if build and builds_both:
            run_build(build, Path.cwd(), "in the working tree")
        suites, present = selection.suites, describe_batch(None, jobs, selection.arguments)
        old_suites, new_suites = revision.both_sides(suites, complain)
        builds = Builds(revision, suites)
        warnings = [] if builds_both else builds.warnings()
        for warning in warnings:
            complain(warning)
        # Unless they are given, the labels serve this comparison alone.
        tag = digest_of(present.label, revision.commit, build, builds.fingerprint())[:6]
        name = "" if revision.commit.startswith(reference) else f"{reference}@"
        old_label = labels[0] or f"{name}{revision.commit[:7]}-{tag}"
        new_label = labels[1] or f"working-tree@{(present.git_commit or '')[:7]}-{tag}"
        if old_label == new_label:
            raise UsageError(f"the baseline and the candidate are both {old_label}")
        # A moment earlier, so that a history has the revision first.
        old = describe_batch(old_label, jobs, selection.arguments)._replace(
            started_at=present.started_at - timedelta(microseconds=1),
            git_commit=revision.commit,
            git_dirty=False,
            baseline_for=present.batch_id,
        )
        plan = plan_runs(old_suites, old_label, False) | plan_runs(new_suites, new_label, False)
        _run(plan, [old, present._replace(label=new_label)], db)
    return old_label, new_label, warnings


def _run(plan: Plan, provenances: Sequence[Provenance], db: Path) -> None:
    with watched_batch(provenances, db) as batch:
        summary = batch.run(plan)
    if summary.unreadable:
        raise UsageError("some runs could not be made, so there is no verdict: see above")
