"""The whole comparison. Its intervals hold together, so that a report has a 5% chance at most of any false one."""

from dataclasses import dataclass, replace

import pandas as pd

from harness.analysis.comparable import seeds_text
from harness.analysis.regression.disturbance import disturbances
from harness.analysis.regression.evidence import VERDICTS
from harness.analysis.regression.findings import Finding, Report
from harness.analysis.regression.pairs import is_repeatable, paired
from harness.analysis.regression.statistical_checks import (
    TIME,
    Question,
    memory_question,
    quality_questions,
    time_question,
)
from harness.analysis.regression.strict_checks import broken_baseline_finding, strict_findings, unsolved_finding
from harness.names import counted, listed


@dataclass(frozen=True)
class Rules:
    """`threshold` is the least rise in time or memory that matters, as a share."""

    threshold: float = 0.12
    across_machines: bool = False
    values_only: bool = False


def compare(baseline: pd.DataFrame, candidate: pd.DataFrame, names: tuple[str, str], rules: Rules) -> Report:
    pairs = paired(baseline, candidate)
    found, notes = pairs[~pairs["is_missing"]], _notes(pairs, candidate, rules)
    pairs = pairs[~pairs["has_other_seed"]]
    if found.empty:
        reason = "the two sides have no run in common: they differ in their solvers, instances or seeds"
        return replace(Report.unjudged(*names, reason), notes=notes)
    failed = int(((found["status_old"] != "ok") & (found["status_new"] != "ok")).sum())
    findings: list[Finding] = []
    questions: list[Question] = []
    too_quick = []
    for (problem, solver), own in pairs.groupby(["problem", "solver"]):
        repeatable, is_there = is_repeatable(own), ~own["is_missing"]
        strict = list(strict_findings(own, repeatable))
        if unsolved := unsolved_finding(own):
            findings += [replace(unsolved, verdict="could not judge") if failed == len(found) else unsolved]
            findings += [finding for finding in strict if finding.verdict == "regression"]
            continue
        findings += filter(None, [*strict, broken_baseline_finding(own)])
        is_alike = is_there & own["same_limits"] & (own["same_host"] | rules.across_machines)
        if (is_alike & ~repeatable).any():
            if strictly := int((is_there & repeatable).sum()):
                notes.append(
                    f"The values of {solver!s} are judged one by one in {counted(strictly, 'repeatable run')}, and by "
                    f"their mean in {(is_alike & ~repeatable).sum():,} that depend on the clock."
                )
            questions += quality_questions(own[is_alike & ~repeatable])
        if (unlike := is_there & ~is_alike & ~repeatable).any():
            summary = f"{counted(unlike.sum(), 'nondeterministic run')} had other limits or another machine"
            advice = "to compare them, use the same limits and machine, or the parameter steps"
            findings.append(Finding(str(problem), str(solver), "values", "inconclusive", f"{summary}; {advice}"))
        timed = own[is_alike & own["status_old"].isin(["ok", "timeout"]) & own["status_new"].isin(["ok", "timeout"])]
        if len(timed) and not rules.values_only:
            time = time_question(timed, rules.threshold)
            questions += filter(None, [time, memory_question(timed, rules.threshold)])
            too_quick += [str(solver)] if time is None else []

    findings += [finding for question in questions for finding in question.findings(len(questions))]
    findings.sort(key=lambda finding: (VERDICTS.index(finding.verdict), finding.problem, finding.solver))
    if too_quick:
        reason = f"each run took under {1000 * TIME.floor:g} ms, or lasted until its limit"
        notes.append(f"The time of {listed(too_quick)} is not compared: {reason}.")
    return Report(*names, len(found), failed, findings, notes)


def _notes(pairs: pd.DataFrame, candidate: pd.DataFrame, rules: Rules) -> list[str]:
    notes, missing, found = [], pairs[pairs["is_missing"]], pairs[~pairs["is_missing"]]
    if len(other := missing[missing["has_other_seed"]]):
        which = f"{counted(len(other), 'run')} of {listed(other['solver'])}, with {seeds_text(other['seed'])}"
        notes.append(f"Only the seeds that both sides ran are compared. That leaves out {which}.")
    if len(other := found[~found["same_limits"]]):
        notes.append(f"{counted(len(other), 'run')} had other limits, so their time and memory are not compared.")
    if len(other := found[~found["same_host"]]) and not rules.values_only:
        old, new = (listed(other[f"machine_{one}"] + " (" + other[f"processor_{one}"] + ")") for one in ("old", "new"))
        action = "are compared all the same" if rules.across_machines else "are not compared without --across-machines"
        notes.append(f"{counted(len(other), 'run')} moved from {old} to {new}. Their time and memory {action}.")
    contents = set(zip(candidate["instance"], candidate["digest"], strict=True))
    lost = {name for name, _ in set(zip(missing["instance"], missing["digest"], strict=True)) - contents}
    if changed := lost & set(candidate["instance"]):
        notes.append(f"The content of {listed(changed)} has changed, so the baseline's runs on it count as missing.")
    if (extra := len(candidate) - len(found)) > 0:
        faulty = ["crash", "invalid"]
        faults = candidate["status"].isin(faulty).sum() - found["status_new"].isin(faulty).sum()
        among = f" Of those, {faults:,} crashed or gave an invalid solution." if faults else ""
        notes.append(f"The candidate has {counted(extra, 'run')} more, with nothing to compare to.{among}")
    if signs := disturbances(found[found["took_turns"] & (found["solve_s_new"] >= TIME.floor)]):
        notes.append(f"The machine was busy: {'; '.join(signs)}. Both sides took turns, and that wait is not counted.")
    return notes
