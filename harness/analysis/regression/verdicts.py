"""The whole comparison. Its tests are corrected together, so that all of them have a 5% chance of any false finding."""

from dataclasses import dataclass

import pandas as pd

from harness.analysis.leaderboards import counted, listed
from harness.analysis.regression.evidence import VERDICTS, holm
from harness.analysis.regression.findings import Finding, Report
from harness.analysis.regression.pairs import is_repeatable, paired
from harness.analysis.regression.statistical import (
    MEMORY,
    TIME,
    Question,
    outliers,
    quality_questions,
    resource_question,
)
from harness.analysis.regression.strict import strict_findings


@dataclass(frozen=True)
class Rules:
    """`threshold` is the least rise in time or memory that matters, as a share."""

    threshold: float = 0.12
    across_machines: bool = False
    values_only: bool = False


def compare(baseline: pd.DataFrame, candidate: pd.DataFrame, names: tuple[str, str], rules: Rules) -> Report:
    pairs = paired(baseline, candidate)
    findings: list[Finding] = []
    questions: list[Question] = []
    too_quick = []
    for (problem, solver), own in pairs.groupby(["problem", "solver"]):
        repeatable, is_there = is_repeatable(own), ~own["is_missing"]
        is_alike = is_there & own["same_limits"] & (own["same_host"] | rules.across_machines)
        findings += strict_findings(own, repeatable)
        if (is_alike & ~repeatable).any():
            questions += quality_questions(own[is_alike & ~repeatable])
        if (unlike := is_there & ~is_alike & ~repeatable).any():
            summary = f"{counted(unlike.sum(), 'run')} that the clock or chance decides cannot be compared"
            advice = "the same limits and machine would settle it, or the parameter steps"
            findings.append(Finding(str(problem), str(solver), "values", "inconclusive", f"{summary}; {advice}"))
        timed = own[is_alike & own["status_old"].isin(["ok", "timeout"]) & own["status_new"].isin(["ok", "timeout"])]
        for resource in () if rules.values_only or timed.empty else (TIME, MEMORY):
            if question := resource_question(timed, resource, rules.threshold):
                questions.append(question)
            elif resource is TIME:
                too_quick.append(str(solver))

    are_losses = holm([question.evidence.p_loss for question in questions])
    are_gains = holm([question.evidence.p_gain for question in questions])
    for question, is_loss, is_gain in zip(questions, are_losses, are_gains, strict=True):
        findings.append(question.finding(question.evidence.verdict(is_loss, is_gain)))
        for resource in (TIME, MEMORY):
            if question.aspect == resource.aspect and findings[-1].verdict != "regression":
                findings += filter(None, [outliers(question, resource)])
    findings.sort(key=lambda finding: (VERDICTS.index(finding.verdict), finding.problem, finding.solver))
    notes = _notes(pairs, candidate, rules)
    if too_quick:
        reason = f"each run took under {1000 * TIME.floor:g} ms, or lasted until its limit"
        notes.append(f"The time of {listed(too_quick)} is not compared: {reason}.")
    return Report(*names, int((~pairs["is_missing"]).sum()), findings, notes)


def _notes(pairs: pd.DataFrame, candidate: pd.DataFrame, rules: Rules) -> list[str]:
    notes, missing, found = [], pairs[pairs["is_missing"]], pairs[~pairs["is_missing"]]
    if len(other := found[~found["same_limits"]]):
        notes.append(f"{counted(len(other), 'run')} had other limits, so their time and memory are not compared.")
    if len(other := found[~found["same_host"]]) and not rules.values_only:
        old, new = (
            listed(other[f"machine_{side}"] + " (" + other[f"processor_{side}"] + ")") for side in ("old", "new")
        )
        action = "are compared all the same" if rules.across_machines else "are not compared without --across-machines"
        notes.append(f"{counted(len(other), 'run')} moved from {old} to {new}. Their time and memory {action}.")
    contents = set(zip(candidate["instance"], candidate["digest"], strict=True))
    lost = {
        name
        for name, digest in zip(missing["instance"], missing["digest"], strict=True)
        if (name, digest) not in contents
    }
    if changed := lost & set(candidate["instance"]):
        notes.append(f"The content of {listed(changed)} has changed, so the baseline's runs on it count as missing.")
    if (extra := len(candidate) - len(found)) > 0:
        notes.append(f"The candidate has {counted(extra, 'run')} more, with nothing to compare to.")
    return notes
