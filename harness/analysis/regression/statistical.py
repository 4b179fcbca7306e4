"""What is judged by paired tests: time, memory, and the values and proofs of runs that are not repeatable."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from harness.analysis.leaderboards import counted
from harness.analysis.regression.evidence import Evidence, Verdict, weigh
from harness.analysis.regression.findings import Aspect, Case, Finding
from harness.analysis.regression.pairs import seconds_at_equal_speed
from harness.analysis.regression.strict import Pair, change_of_proof, change_of_value
from harness.analysis.scores import scores_of

_LEAST_SCORE_LOSS, _LEAST_PROOF_LOSS = 1.0, 5.0
_TRIMMED = 0.1
_MOST_CASES = 5
_OUTLIER_FACTOR, _OUTLIER_FLOORS, _OUTLIER_RUNS = 2.0, 20, 3


@dataclass(frozen=True)
class Resource:
    """Runs that stay below the floor on both sides are not compared."""

    aspect: Aspect
    floor: float
    unit: str


TIME, MEMORY = Resource("time", 0.005, "s"), Resource("memory", 16, "MB")


@dataclass(frozen=True)
class Question:
    """`pairs` has each one's `loss`. `phrase` puts a loss into words."""

    aspect: Aspect
    pairs: pd.DataFrame
    evidence: Evidence
    phrase: Callable[[float], str]
    describe: Callable[[Pair], str]

    def finding(self, verdict: Verdict) -> Finding:
        evidence, pairs = self.evidence, self.pairs
        summary = f"{self.phrase(evidence.loss)} over {counted(evidence.count, 'run')}"
        if math.isfinite(evidence.high):
            summary += f" (95% interval {self.phrase(evidence.low)} to {self.phrase(evidence.high)})"
        if verdict == "inconclusive":
            needed = evidence.pairs_needed()
            edge = f"that is too near the threshold of {self.phrase(evidence.threshold)} for more runs to settle it"
            summary += f"; about {needed:,} runs would settle it: add seeds or instances" if needed else f"; {edge}"
        worst = pairs[pairs["loss"] > 0].nlargest(
            _MOST_CASES if verdict in ("regression", "inconclusive") else 0, "loss"
        )
        cases = tuple(Case.of(pair, self.describe(pair)) for pair in worst.to_dict("records"))
        return Finding(pairs["problem"].iloc[0], pairs["solver"].iloc[0], self.aspect, verdict, summary, cases)


def quality_questions(pairs: pd.DataFrame) -> Iterator[Question]:
    """Each pair is scored against the better of its two values."""
    values = pairs[["value_old", "value_new"]]
    best = np.where(pairs["maximise"], values.max(axis=1), values.min(axis=1))
    losses = scores_of(values["value_old"], best, pairs["maximise"]) - scores_of(
        values["value_new"], best, pairs["maximise"]
    )
    evidence = weigh(losses, _LEAST_SCORE_LOSS)
    yield Question(
        "values", pairs.assign(loss=losses), evidence, lambda loss: f"{0 - loss:+.1f} points", change_of_value
    )
    if (pairs["optimal_old"] | pairs["optimal_new"]).any():
        losses = 100.0 * pairs["optimal_old"].to_numpy() - 100.0 * pairs["optimal_new"].to_numpy()
        evidence = weigh(losses, _LEAST_PROOF_LOSS)
        yield Question("proofs", pairs.assign(loss=losses), evidence, lambda loss: f"{0 - loss:+.0f}%", change_of_proof)


def resource_question(pairs: pd.DataFrame, resource: Resource, threshold: float) -> Question | None:
    """None if no run is above the floor. `threshold` is the least rise that matters, as a share."""
    if resource is TIME:
        old, new = (seconds_at_equal_speed(pairs, side) for side in ("old", "new"))
        # Two runs that both lasted until the limit say nothing about speed.
        counts = ~(pairs["cut_short_old"] & pairs["cut_short_new"])
    else:
        old, new, counts = pairs["peak_mb_old"], pairs["peak_mb_new"], ~pairs["is_missing"]
    counts &= old.notna() & new.notna() & (np.maximum(old, new) >= resource.floor)
    if not counts.any():
        return None
    least = resource.floor / 2
    pairs = pairs.assign(old=old, new=new, loss=np.log(new.clip(lower=least) / old.clip(lower=least)))[counts]
    evidence = weigh(pairs["loss"].to_numpy(), math.log1p(threshold), _TRIMMED)

    def describe(pair: Pair) -> str:
        return f"from {pair['old']:,.4g} to {pair['new']:,.4g} {resource.unit}"

    return Question(resource.aspect, pairs, evidence, lambda loss: f"{math.expm1(min(loss, 20)):+z.0%}", describe)


def outliers(question: Question, resource: Resource) -> Finding | None:
    """A mean hides one instance that has become far dearer."""
    pairs = question.pairs
    is_far = (pairs["loss"] >= math.log(_OUTLIER_FACTOR)) & (
        pairs["new"] - pairs["old"] >= _OUTLIER_FLOORS * resource.floor
    )
    far = pairs[is_far.groupby([pairs["instance"], pairs["digest"]]).transform("all")].sort_values(
        "loss", ascending=False
    )
    if far.empty:
        return None
    is_sure = far.groupby(["instance", "digest"]).size().max() >= _OUTLIER_RUNS
    summary = f"at least doubled on {counted(far['instance'].nunique(), 'instance')}"
    summary += "" if is_sure else f"; {_OUTLIER_RUNS} seeds would settle it"
    cases = tuple(Case.of(pair, question.describe(pair)) for pair in far.to_dict("records"))
    verdict: Verdict = "regression" if is_sure else "inconclusive"
    return Finding(far["problem"].iloc[0], far["solver"].iloc[0], resource.aspect, verdict, summary, cases)
