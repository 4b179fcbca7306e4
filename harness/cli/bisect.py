"""`widthbench bisect`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from harness.cli.shared.options import DataDir, Jobs, MemoryLimit, RunOptions, Seeds, Solvers, Threshold, TimeLimit
from harness.cli.shared.selection import Selection
from harness.display.text.terminal import complain
from harness.errors import UsageError, printable
from harness.names import counted
from harness.scratch import scratch_folder

if TYPE_CHECKING:
    import pandas as pd

    from harness.analysis.regression.symptoms import Outcome, RunName, Symptom
    from harness.analysis.regression.verdicts import Rules
    from harness.running.revisions.commit_range import CommitRange
    from harness.running.revisions.revision import Revision
    from harness.suites.suite import Suite


def bisect(
    suite: Annotated[str, typer.Argument(metavar="SUITE", help="A suite file, as it is in the working tree.")],
    good: Annotated[str, typer.Option(metavar="GIT_REF", help="A commit without the regression.")],
    bad: Annotated[str, typer.Option(metavar="GIT_REF", help="A later commit that has it.")],
    build: Annotated[
        str | None, typer.Option(metavar="COMMAND", help="A command that builds each commit, such as make.")
    ] = None,
    solver: Solvers = None,
    seed: Seeds = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    jobs: Jobs = 1,
    data_dir: DataDir = None,
    threshold: Threshold = 12,
    db: Annotated[Path | None, typer.Option("--db", metavar="FILE", help="Keep the runs in this store.")] = None,
) -> int:
    """Find the commit that brought a regression, without touching the checkout. Exits with 2 if it cannot tell."""
    from harness.analysis.regression.symptoms import symptom_of
    from harness.analysis.regression.verdicts import Rules, compare
    from harness.running.revisions.commit_range import CommitRange
    from harness.running.revisions.git import commits_between
    from harness.running.revisions.revision import copy_of

    commits = CommitRange(commits_between(good, bad))
    options = RunOptions(solver, None, seed, time_limit, memory_limit, jobs)
    suites = Selection([suite], None, options, data_dir=data_dir).suites
    rules = Rules(threshold / 100)
    with scratch_folder() as folder, copy_of(good, build, "--build") as revision:
        trials = _Trials(suites, revision, build, db or folder / "runs.duckdb", jobs)
        old, new = trials.runs_at(commits.bad, None, rules)
        report = compare(old, new, (good, bad), rules)
        if (symptom := symptom_of(report, old, new, rules.threshold)) is None:
            doubts = [one.title for one in report.findings if one.verdict in ("inconclusive", "could not judge")]
            cause = f"noise or failures leave open whether {bad} is worse" if doubts else f"{bad} shows no regression"
            raise UsageError(": ".join([f"{cause} against {good}", *doubts[:1]]))
        for finding in symptom.findings:
            complain(f"looking for: {finding.title}")
        return _search(trials, symptom, commits, replace(rules, values_only=symptom.is_strict))


def _search(trials: "_Trials", symptom: "Symptom", commits: "CommitRange", rules: "Rules") -> int:
    skipped = dict[str, "Outcome"]()
    complain(f"{counted(len(commits.suspects), 'commit')} to search, with {counted(len(symptom.runs), 'run')} each")
    while commit := commits.next_to_try(skipped):
        outcome, reason = trials.outcome_at(commit, symptom, rules)
        if outcome in ("good", "bad"):
            commits.mark(commit, outcome == "bad")
            complain(f"{commit[:7]} is {outcome}")
        else:
            skipped[commit] = outcome
            complain(f"{commit[:7]} is skipped: {reason}")
    if len(suspects := commits.suspects) == 1:
        print(printable(f"The first bad commit is {_described(commits.bad)}"))
        return 0
    causes = {"noisy": "noise keeps it from being decided", "broken": "it does not build or run", "bad": "it is bad"}
    print("Cannot decide. The first bad commit is one of these:")
    for commit in suspects:
        print(printable(f"  {_described(commit)} ({causes[skipped.get(commit, 'bad')]})"))
    return 2


def _described(commit: str) -> str:
    from harness.running.revisions.git import git

    return git("log", "-1", "--no-show-signature", "--format=%H %s", commit)


@dataclass
class _Trials:
    """This compares commits with the good one. Both sides take turns, as under `regress --against`."""

    suites: Sequence["Suite"]
    good: "Revision"
    build: str | None
    db: Path
    jobs: int

    def outcome_at(self, commit: str, symptom: "Symptom", rules: "Rules") -> tuple["Outcome", str]:
        from harness.analysis.regression.verdicts import compare

        try:
            old, new = self.runs_at(commit, symptom.runs, rules)
        except UsageError as error:
            return "broken", str(error)
        return symptom.outcome(compare(old, new, (self.good.reference, commit[:7]), rules))

    def runs_at(self, commit: str, only: "set[RunName] | None", rules: "Rules") -> "list[pd.DataFrame]":
        from harness.analysis.comparable import label_runs
        from harness.cli.shared.candidate_runs import baseline_of, take_turns
        from harness.running.coordinator.plan import plan_runs
        from harness.running.provenance import commit_rank, describe_batch
        from harness.running.revisions.revision import copy_of

        batch = describe_batch(None, self.jobs)._replace(
            git_commit=commit, git_dirty=False, commit_rank=commit_rank(commit)
        )
        labels = [f"bisect@{one[:7]}-{batch.batch_id[:6]}" for one in (self.good.commit, commit)]
        candidate = batch._replace(label=labels[1])
        with copy_of(commit[:12], self.build, "--build") as revision:
            sides = self.good.both_sides(self.suites, lambda _: None)
            sides = replace(sides, new=revision.both_sides(self.suites, lambda _: None).old)
            old, new = plan_runs(sides.old.suites, labels[0], False), plan_runs(sides.new.suites, labels[1], False)
            plan = (old | new).only(
                lambda run: (
                    only is None or (run.problem, run.identity.solver, run.source.name, run.identity.seed) in only
                )
            )
            baseline = baseline_of(candidate, labels[0], self.good.commit)
            warnings = take_turns(plan, sides, baseline, candidate, rules, self.db)
        for warning in warnings if only is None else ():
            complain(warning)
        return [label_runs(self.db, None, None, label) for label in labels]
