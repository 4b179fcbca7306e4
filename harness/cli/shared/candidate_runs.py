"""The runs that `regress` makes before it judges."""

import uuid
from collections import Counter
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from harness.analysis.comparable import label_runs
from harness.analysis.regression.disturbance import was_busy
from harness.analysis.regression.pairs import paired
from harness.analysis.regression.verdicts import Rules, compare
from harness.cli.shared.progress import watched_batch
from harness.cli.shared.selection import Selection
from harness.digests import digest_of
from harness.display.text.terminal import complain
from harness.errors import UsageError
from harness.running.coordinator.batch import Batch, Summary
from harness.running.coordinator.plan import Plan, plan_runs
from harness.running.provenance import commit_rank, describe_batch
from harness.running.revisions.builds import Builds
from harness.running.revisions.revision import copy_of, run_build
from harness.running.revisions.sides import Sides
from harness.running.revisions.witness import Witness
from harness.store.rows import Provenance

_MOST_REPEATS, _MOST_REPEAT_S, _BUSY_LOOKS = 8, 120.0, 4


class Measured(NamedTuple):
    """`keys` are those of the runs that were asked for. The labels may hold others, from earlier commands."""

    baseline: str
    candidate: str
    keys: set[str]
    warnings: list[str]


def measure_candidate(selection: Selection, label: str, db: Path) -> set[str]:
    """Make the runs, and return their keys."""
    plan = plan_runs(selection.suites, label, False)
    with watched_batch([describe_batch(label, selection.options.jobs, selection.arguments)], db) as batch:
        _run(batch, plan)
    return set(plan.runs)


def measure_against(
    selection: Selection,
    reference: str,
    build: str | None,
    builds_both: bool,
    labels: tuple[str | None, str | None],
    rules: Rules,
    db: Path,
) -> Measured:
    with copy_of(reference, build) as revision:
        if build and builds_both:
            run_build(build, Path.cwd(), "in the working tree")
        suites, present = selection.suites, describe_batch(None, selection.options.jobs, selection.arguments)
        builds = Builds(sides := revision.both_sides(suites, complain))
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
        candidate = present._replace(label=new_label)
        plan = plan_runs(sides.old.suites, old_label, False) | plan_runs(sides.new.suites, new_label, False)
        warnings += take_turns(plan, sides, baseline_of(candidate, old_label, revision.commit), candidate, rules, db)
    return Measured(old_label, new_label, set(plan.runs), warnings)


def baseline_of(candidate: Provenance, label: str, commit: str) -> Provenance:
    """The baseline's batch starts a moment before the candidate's, so that a history has the revision first."""
    return candidate._replace(
        batch_id=uuid.uuid4().hex,
        label=label,
        started_at=candidate.started_at - timedelta(microseconds=1),
        git_commit=commit,
        git_dirty=False,
        baseline_for=candidate.batch_id,
        commit_rank=commit_rank(commit),
    )


def take_turns(
    plan: Plan, sides: Sides, baseline: Provenance, candidate: Provenance, rules: Rules, db: Path
) -> list[str]:
    """Make both sides' runs in turn, and return warnings about the files that they used."""
    labels = baseline.label, candidate.label
    with (
        watched_batch([baseline, candidate], db) as batch,
        Witness(batch.workers, candidate.jobs, sides, labels) as witness,
    ):
        batch.workers = witness
        _settle_times(batch, plan, _run(batch, plan), labels, rules)
    return witness.warnings


def _run(batch: Batch, plan: Plan) -> Summary:
    return _complete(batch.run(plan))


def _complete(summary: Summary) -> Summary:
    if summary.unreadable:
        raise UsageError(f"some runs could not be made, so there is no verdict: {min(summary.unreadable)}")
    return summary


def _settle_times(batch: Batch, plan: Plan, summary: Summary, labels: tuple[str, str], rules: Rules) -> None:
    """While noise leaves open whether a solver is worse, and it costs little, both sides make its new runs again.

    On a busy machine one of many looks would find a change by chance, so there it must stand through several.
    """
    spent_s, stood = 0.0, Counter[tuple[str, str, str]]()
    for _ in range(_MOST_REPEATS if summary.made and not rules.values_only else 0):
        batch.save()
        old, new = (label_runs(batch.store, None, None, label) for label in labels)
        findings, looks = compare(old, new, labels, rules).findings, _BUSY_LOOKS if was_busy(paired(old, new)) else 1
        times = {(one.problem, one.solver, one.verdict) for one in findings if one.aspect == "time"}
        stood = Counter({key: stood[key] + 1 for key in times if key[2] != "unchanged"})
        unsettled = {key[:2] for key, count in stood.items() if key[2] == "inconclusive" or count < looks} - {
            (one.problem, one.solver)
            for one in findings
            if one.verdict == "regression"
            and (one.aspect != "time" or stood[one.problem, one.solver, one.verdict] >= looks)
        }
        again = {
            key: run
            for key, run in plan.runs.items()
            # Where chance decides the value, keeping the quicker run would choose among values.
            if key in summary.made and run.identity.repeatable and (run.problem, run.identity.solver) in unsettled
        }
        spent_s += sum(summary.made[key].solve_s or 0 for key in again)
        if not again or spent_s > _MOST_REPEAT_S:
            return
        batch.repeat(Plan(again), summary)
        _complete(summary)
