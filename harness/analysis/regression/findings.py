"""What a comparison finds."""

import json
import shlex
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from harness.analysis.regression.evidence import VERDICTS, Verdict
from solvers.specs import format_value

Aspect = Literal["runs", "values", "proofs", "time", "memory"]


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
        words = ["widthbench", "run", *json.loads(pair[f"arguments_{side}"])]
        options = {
            "only": pair["instance"],
            "solver": pair["solver"],
            "seed": pair["seed"],
            "time-limit": float(pair[f"time_limit_s_{side}"]),
            "memory-limit": int(pair[f"memory_limit_mb_{side}"]),
        }
        words += [f"--{key}={format_value(value)}" for key, value in options.items()]
        return Case(pair["instance"], int(pair["seed"]), change, shlex.join([*words, "--db=reproduced.duckdb"]))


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
