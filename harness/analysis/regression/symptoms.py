"""What a regression consists of, so that a bisection can look for just that at other commits."""

from typing import Literal, NamedTuple

import pandas as pd

from harness.analysis.regression.findings import Finding, Report
from harness.analysis.regression.pairs import paired

RunName = tuple[str, str, str, int]
"""A run is named by its problem, solver, instance and seed."""
Outcome = Literal["good", "bad", "noisy", "broken"]


class Symptom(NamedTuple):
    """If a symptom `is_strict`, a single run shows it, and noise plays no part."""

    findings: list[Finding]
    runs: set[RunName]
    is_strict: bool

    def outcome(self, report: Report) -> tuple[Outcome, str]:
        """Judge a commit by its report, and give the reason. One that fails in another way is "broken", not "bad"."""
        checks = {(one.problem, one.solver, one.aspect) for one in self.findings}
        own = [one for one in report.findings if (one.problem, one.solver, one.aspect) in checks]
        failures = [one for one in report.findings if one.aspect == "runs"]
        outcomes: tuple[tuple[Outcome, list[Finding], tuple[str, ...]], ...] = (
            ("bad", own, ("regression",)),
            ("broken", failures, ("regression", "could not judge")),
            ("noisy", own, ("inconclusive",)),
        )
        for outcome, findings, verdicts in outcomes:
            for finding in (one for one in findings if one.verdict in verdicts):
                return outcome, finding.title
        return "good", ""


def symptom_of(report: Report, baseline: pd.DataFrame, candidate: pd.DataFrame, threshold: float) -> Symptom | None:
    """Pick what to look for, or None without a regression. Strict findings are the surest, so they are preferred."""
    regressions = [finding for finding in report.findings if finding.verdict == "regression"]
    if strict := [finding for finding in regressions if finding.is_strict]:
        runs = {(one.problem, one.solver, case.instance, case.seed) for one in strict for case in one.cases}
        return Symptom(strict, runs, is_strict=True)
    pairs, runs = paired(baseline, candidate), set()
    for finding in regressions:
        own = pairs[(pairs["problem"] == finding.problem) & (pairs["solver"] == finding.solver)]
        if name := {"time": "solve_s", "memory": "peak_mb"}.get(finding.aspect):
            own = own[own[f"{name}_new"] > (1 + threshold / 2) * own[f"{name}_old"]]
        runs |= {(finding.problem, finding.solver, *run) for run in zip(own["instance"], own["seed"], strict=True)}
    return Symptom(regressions, runs, is_strict=False) if regressions else None
