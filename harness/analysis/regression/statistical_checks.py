"""What is judged by paired intervals: time, memory, and the values and proofs of runs that are not repeatable."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from harness.analysis.comparable import scores_of
from harness.analysis.regression.disturbance import (
    bias_of,
    disturbances,
    is_candidate_hindered,
    least_candidate_seconds,
    own_seconds,
)
from harness.analysis.regression.evidence import NO_BIAS, VERDICTS, Bias, Evidence, Verdict, weigh
from harness.analysis.regression.findings import Aspect, Finding, Pair, cases_of
from harness.analysis.regression.strict_checks import change_of_proof, change_of_value
from harness.formats.tables.baselines import NEAR_THE_LIMIT
from harness.names import counted

LEAST_SCORE_LOSS, LEAST_PROOF_LOSS = 1.0, 5.0
_TRIMMED = 0.1
_OUTLIER_FACTOR, _OUTLIER_FLOORS, _OUTLIER_RUNS = 2.0, 20, 3
_TAKE_TURNS = "use --against, which lets both sides take turns"


@dataclass(frozen=True)
class Resource:
    """Runs that stay below the floor on both sides are not compared."""

    aspect: Aspect
    floor: float
    unit: str


TIME, MEMORY = Resource("time", 0.005, "s"), Resource("memory", 16, "MB")


@dataclass(frozen=True)
class Question:
    """A question asks whether one aspect got worse. `pairs` has a column `loss`, which `phrase` puts into words.

    `doubt` says why the verdicts in `doubted` cannot be trusted. They become inconclusive, unless `at_least` still
    finds a regression. That is the same question with all taken off that the doubt may explain.
    """

    aspect: Aspect
    pairs: pd.DataFrame
    threshold: float
    phrase: Callable[[float], str]
    describe: Callable[[Pair], str]
    resource: Resource | None = None
    bias: Bias = NO_BIAS
    doubt: str = ""
    doubted: tuple[Verdict, ...] = ()
    at_least: "Question | None" = None

    def findings(self, checks: int) -> list[Finding]:
        """Answer the question, with an interval that is wide enough for a report of `checks` questions."""
        sure = self.at_least.findings(checks) if self.at_least else []
        if sure := [finding for finding in sure if finding.verdict == "regression"]:
            return [replace(one, summary=f"{one.summary}, after allowing for a disturbed measurement") for one in sure]
        trimmed = _TRIMMED if self.resource else 0
        evidence = weigh(self.pairs["loss"].to_numpy(), self.threshold, trimmed, checks, self.bias)
        summary = f"{self.phrase(evidence.loss)} over {counted(evidence.count, 'run')}"
        if math.isfinite(evidence.high):
            # A loss of points or proofs is shown as a negative change, which turns its interval round.
            ends = (evidence.low, evidence.high) if self.resource else (evidence.high, evidence.low)
            summary += f" (95% interval {' to '.join(map(self.phrase, ends))})"
        worst = self.pairs[self.pairs["loss"] > 0].sort_values("loss", ascending=False, kind="stable")
        found = [self._finding(evidence.verdict, summary, worst, self._advice(evidence))]
        return found + (self._outliers() if found[0].verdict != "regression" else [])

    def _advice(self, evidence: Evidence) -> str:
        if self.bias != NO_BIAS and evidence.count >= self.bias.independent_pairs:
            return f"the machine varies too much between the two measurements to settle it: {_TAKE_TURNS}"
        if needed := evidence.verdict == "inconclusive" and evidence.pairs_needed():
            return f"about {needed:,} runs would settle it: add seeds or instances"
        return f"that is too near the threshold of {self.phrase(evidence.threshold)} for more runs to settle it"

    def _outliers(self) -> list[Finding]:
        """Find the instances whose cost has at least doubled, which a mean would hide."""
        if self.resource is None:
            return []
        pairs = self.pairs
        is_far = pd.Series(is_far_dearer(pairs["old"], pairs["new"], self.resource, self.bias.most), pairs.index)
        far = pairs[is_far.groupby([pairs["instance"], pairs["digest"]]).transform("all")]
        if far.empty:
            return []
        is_sure = far.groupby(["instance", "digest"]).size().max() >= _OUTLIER_RUNS
        summary = f"at least doubled on {counted(far['instance'].nunique(), 'instance')}"
        far, advice = far.sort_values("loss", ascending=False), f"{_OUTLIER_RUNS} seeds would settle it"
        return [self._finding("regression" if is_sure else "inconclusive", summary, far, advice)]

    def _finding(self, verdict: Verdict, summary: str, worst: pd.DataFrame, advice: str) -> Finding:
        if verdict in self.doubted:
            verdict, advice = "inconclusive", self.doubt
        cases = cases_of(worst, self.describe) if verdict in ("regression", "inconclusive") else ()
        summary += f"; {advice}" if verdict == "inconclusive" else ""
        problem, solver = self.pairs["problem"].iloc[0], self.pairs["solver"].iloc[0]
        return Finding(problem, solver, self.aspect, verdict, summary, cases)


def is_far_dearer(old: ArrayLike, new: ArrayLike, resource: Resource, bias: float = 0) -> NDArray[np.bool_]:
    """Mark the costs that have doubled, beyond a `bias` in their logarithm, and by an amount that matters."""
    old, new = np.asarray(old), np.asarray(new)
    return (new >= _OUTLIER_FACTOR * math.exp(bias) * old) & (new - old >= _OUTLIER_FLOORS * resource.floor)


def quality_questions(pairs: pd.DataFrame) -> list[Question]:
    questions = list(_quality_questions(pairs))
    by_clock = pairs[~pairs["took_turns"] & (pairs["solve_s_new"] >= NEAR_THE_LIMIT * pairs["time_limit_s_new"])]
    if by_clock.empty or not is_candidate_hindered(by_clock):
        return questions
    doubt = f"these runs depend on the time limit, and {_disturbed(disturbances(by_clock))}"
    return [replace(question, doubt=doubt, doubted=("regression",)) for question in questions]


def _quality_questions(pairs: pd.DataFrame) -> Iterator[Question]:
    """Each pair is scored against the better of its two values."""
    values = pairs[["value_old", "value_new"]]
    best = np.where(pairs["maximise"], values.max(axis=1), values.min(axis=1))
    old, new = (scores_of(values[name], best, pairs["maximise"]) for name in values)
    scored = pairs.assign(loss=old - new)
    yield Question("values", scored, LEAST_SCORE_LOSS, lambda loss: f"{0 - loss:+.1f} points", change_of_value)
    if (pairs["optimal_old"] | pairs["optimal_new"]).any():
        proved = pairs.assign(loss=100.0 * pairs["optimal_old"] - 100.0 * pairs["optimal_new"])
        yield Question("proofs", proved, LEAST_PROOF_LOSS, lambda loss: f"{0 - loss:+.0f}%", change_of_proof)


def memory_question(pairs: pd.DataFrame, threshold: float) -> Question | None:
    return _resource_question(pairs, MEMORY, pairs["peak_mb_old"], pairs["peak_mb_new"], threshold)


def time_question(pairs: pd.DataFrame, threshold: float) -> Question | None:
    # Two runs that both lasted until the limit say nothing about speed.
    pairs = pairs[~(pairs["cut_short_old"] & pairs["cut_short_new"])]
    question = _resource_question(pairs, TIME, own_seconds(pairs, "old"), own_seconds(pairs, "new"), threshold)
    if question is None:
        return None
    pairs = question.pairs
    took_turns, is_unchanged = pairs["took_turns"].all(), pairs["same_files"].all()
    if not took_turns and (signs := disturbances(pairs)):
        least = _resource_question(pairs, TIME, pairs["old"], least_candidate_seconds(pairs), threshold)
        return replace(question, doubt=_disturbed(signs), doubted=VERDICTS, at_least=None if is_unchanged else least)
    if is_unchanged:
        doubt = "the solver's files are the same on both sides, so the cause lies outside them"
        doubt += "" if took_turns else f": {_TAKE_TURNS}, and list under `needs` whatever else the solver is made of"
        return replace(question, doubt=doubt, doubted=("regression", "improvement"))
    return question


def _disturbed(signs: list[str]) -> str:
    return f"the measurement was disturbed ({'; '.join(signs)}): {_TAKE_TURNS}"


def _resource_question(
    pairs: pd.DataFrame, resource: Resource, old: pd.Series, new: pd.Series, threshold: float
) -> Question | None:
    """Return None if no run is above the floor. `threshold` is the least rise that matters, as a share."""
    counts = old.notna() & new.notna() & (np.maximum(old, new) >= resource.floor)
    if not counts.any():
        return None
    least = resource.floor / 2
    pairs = pairs.assign(old=old, new=new, loss=np.log(new.clip(lower=least) / old.clip(lower=least)))[counts]

    def phrase(loss: float) -> str:
        return f"{math.expm1(min(loss, 20)):+z.0%}"

    def describe(pair: Pair) -> str:
        return f"from {pair['old']:,.4g} to {pair['new']:,.4g} {resource.unit}"

    bias = bias_of(pairs) if resource is TIME else NO_BIAS
    return Question(resource.aspect, pairs, math.log1p(threshold), phrase, describe, resource, bias)
