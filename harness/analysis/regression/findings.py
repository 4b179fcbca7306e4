"""What a comparison finds."""

import json
import shlex
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from harness.analysis.leaderboards import counted
from harness.analysis.regression.evidence import VERDICTS, Verdict
from solvers.specs import format_value

Aspect = Literal["runs", "values", "proofs", "time", "memory"]
HEADLINES = {
    "regression": "REGRESSION",
    "inconclusive": "INCONCLUSIVE",
    "improvement": "No regression, and some improvement",
    "unchanged": "No regression",
}


def repeat_command(run: Mapping[Any, Any]) -> str:
    """To be given in the folder where the run was made."""
    options = {
        "only": run["instance"],
        "solver": run["solver"],
        "seed": run["seed"],
        "time-limit": float(run["time_limit_s"]),
        "memory-limit": int(run["memory_limit_mb"]),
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

    @staticmethod
    def of(pair: Mapping[Hashable, Any], change: str) -> "Case":
        side = "old" if pair["is_missing"] else "new"
        run = {name: pair[f"{name}_{side}"] for name in ("arguments", "time_limit_s", "memory_limit_mb")}
        return Case(pair["instance"], int(pair["seed"]), change, repeat_command({**pair, **run}))


@dataclass(frozen=True)
class Finding:
    """For an inconclusive one, the summary says what would settle it."""

    problem: str
    solver: str
    aspect: Aspect
    verdict: Verdict
    summary: str
    cases: tuple[Case, ...] = ()


@dataclass(frozen=True)
class Report:
    baseline: str
    candidate: str
    pairs: int
    findings: list[Finding]
    notes: list[str]

    @property
    def verdict(self) -> Verdict:
        return min((finding.verdict for finding in self.findings), key=VERDICTS.index, default="unchanged")

    @property
    def headline(self) -> str:
        verdicts = Counter(finding.verdict for finding in self.findings)
        checks = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
        pairs = counted(self.pairs, "run")
        return f"{HEADLINES[self.verdict]}: {self.candidate} against {self.baseline}, in {pairs} (checks: {checks})"
