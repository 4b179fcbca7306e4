"""What is judged run by run, without statistics: one run that is worse makes a regression."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any

import pandas as pd

from harness.analysis.leaderboards import counted
from harness.analysis.regression.findings import Aspect, Case, Finding

Pair = Mapping[Hashable, Any]


def strict_findings(pairs: pd.DataFrame, repeatable: pd.Series) -> Iterator[Finding]:
    """For one solver. Wrong answers, crashes and missing runs count even where nothing else is repeatable."""
    old, new, is_there = pairs["status_old"], pairs["status_new"], ~pairs["is_missing"]
    is_wrong = ((new == "invalid") & (old != "invalid")) | (pairs["refuted_new"] & ~pairs["refuted_old"])
    has_failed = (old == "ok") & (new != "ok") & (repeatable | (new != "timeout"))
    broken = ~is_there | is_wrong | has_failed
    yield _finding(pairs, "runs", broken, is_there & repeatable & (old != "ok") & (new == "ok"), _what_broke)

    solved = is_there & repeatable & (old == "ok") & (new == "ok")
    if solved.any():
        yield _finding(pairs[solved], "values", pairs["gain"] < 0, pairs["gain"] > 0, change_of_value)
        lost, won = pairs["optimal_old"] & ~pairs["optimal_new"], pairs["optimal_new"] & ~pairs["optimal_old"]
        if (pairs["optimal_old"] | pairs["optimal_new"])[solved].any():
            yield _finding(pairs[solved], "proofs", lost, won, change_of_proof)


def change_of_value(pair: Pair) -> str:
    def outcome(side: str) -> str:
        return f"{pair[f'value_{side}']:.0f}" if pair[f"status_{side}"] == "ok" else str(pair[f"status_{side}"])

    return f"from {outcome('old')} to {outcome('new')}"


def change_of_proof(pair: Pair) -> str:
    return "now proved optimal" if pair["optimal_new"] else "no longer proved optimal"


def _what_broke(pair: Pair) -> str:
    if pair["is_missing"]:
        return "missing from the candidate"
    if pair["refuted_new"]:
        return "its bound is refuted"
    reason = f": {pair['message_new']}" if isinstance(pair["message_new"], str) else ""
    return f"from {pair['status_old']} to {pair['status_new']}{reason}"


def _finding(
    pairs: pd.DataFrame, aspect: Aspect, is_worse: pd.Series, is_better: pd.Series, describe: Callable[[Pair], str]
) -> Finding:
    worse, better = pairs[is_worse[pairs.index]], pairs[is_better[pairs.index]]
    problem, solver, runs = pairs["problem"].iloc[0], pairs["solver"].iloc[0], counted(len(pairs), "run")
    if worse.empty and better.empty:
        return Finding(problem, solver, aspect, "unchanged", f"no change in {runs}")
    cases = tuple(Case.of(pair, describe(pair)) for pair in (worse if len(worse) else better).to_dict("records"))
    summary = f"{len(worse)} worse and {len(better)} better of {runs}"
    return Finding(problem, solver, aspect, "regression" if len(worse) else "improvement", summary, cases)
