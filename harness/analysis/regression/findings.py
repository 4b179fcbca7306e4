"""What a comparison finds."""

import json
import shlex
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from harness.analysis.regression.evidence import VERDICTS, Verdict
from harness.names import counted
from solvers.specs import format_value

Pair = Mapping[Hashable, Any]
Aspect = Literal["runs", "values", "proofs", "time", "memory"]
HEADLINES = {
    "regression": "REGRESSION",
    "could not judge": "COULD NOT JUDGE",
    "inconclusive": "INCONCLUSIVE",
    "improvement": "No regression, and some improvement",
    "unchanged": "No regression",
}


def repeat_command(run: Mapping[Any, Any]) -> str:
    """Return the command that repeats a run. It works in the folder where the run was made."""
    options = {
        "only": run["instance"],
        "solver": run["solver"],
        "seed": run["seed"],
        "time-limit": float(run["time_limit_s"]),
        "memory-limit": int(run["memory_limit_mb"]),
        "retry": "ok,failed",
        "db": "reproduced.duckdb",
    }
    words = [f"--{key}={format_value(value)}" for key, value in options.items()]
    return shlex.join(["widthbench", "run", *json.loads(run["arguments"]), *words])


@dataclass(frozen=True)
class Case:
    """One run, what became of it, and the command that repeats it."""

    instance: str
    seed: int
    change: str
    command: str


def cases_of(pairs: pd.DataFrame, describe: Callable[[Pair], str]) -> tuple[Case, ...]:
    cases = []
    for pair in pairs.to_dict("records"):
        side = "old" if pair["is_missing"] else "new"
        run = {name: pair[f"{name}_{side}"] for name in ("arguments", "time_limit_s", "memory_limit_mb")}
        cases.append(Case(pair["instance"], int(pair["seed"]), describe(pair), repeat_command({**pair, **run})))
    return tuple(cases)


@dataclass(frozen=True)
class Finding:
    """The summary of an inconclusive finding says what would settle it. `solver` is empty if it is about all solvers.

    A finding that `is_strict` has every run that it rests on among its `cases`.
    """

    problem: str
    solver: str
    aspect: Aspect
    verdict: Verdict
    summary: str
    cases: tuple[Case, ...] = ()
    is_strict: bool = False

    @property
    def title(self) -> str:
        return f"{self.problem} {self.solver}, {self.aspect}: {self.summary}" if self.solver else self.summary


@dataclass(frozen=True)
class Report:
    """`pairs` counts the runs that both sides have."""

    baseline: str
    candidate: str
    pairs: int
    failed_on_both_sides: int
    findings: list[Finding]
    notes: list[str]

    @staticmethod
    def unjudged(baseline: str, candidate: str, reason: str) -> "Report":
        return Report(baseline, candidate, 0, 0, [Finding("", "", "runs", "could not judge", reason)], [])

    @property
    def tally(self) -> str:
        return f"{counted(self.pairs, 'run')} compared, {self.failed_on_both_sides:,} failed on both sides."

    @property
    def verdict(self) -> Verdict:
        return min((finding.verdict for finding in self.findings), key=VERDICTS.index, default="unchanged")

    @property
    def headline(self) -> str:
        verdicts = Counter(finding.verdict for finding in self.findings)
        checks = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
        pairs = counted(self.pairs, "run")
        return f"{HEADLINES[self.verdict]}: {self.candidate} against {self.baseline}, in {pairs} (checks: {checks})"
