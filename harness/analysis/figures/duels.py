"""Two solvers side by side, on the instances that both ran."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from harness.analysis.figures.curves import SHORTEST_S
from harness.analysis.leaderboards import Leaderboard
from harness.analysis.resampling import ALPHA, FEWEST_INSTANCES, Floats, mean_intervals
from harness.names import rounded

_MOST_FAMILIES = 12


class Estimate(NamedTuple):
    """`low` and `high` are the ends of the 95% interval."""

    value: float
    low: float
    high: float

    def text(self, form: str) -> str:
        value, low, high = (rounded(number, form) for number in self)
        interval = "" if np.isnan(self.low) else f" (95% interval {low} to {high})"
        return "unknown" if np.isnan(self.value) else f"{value}{interval}"


@dataclass(frozen=True)
class Duel:
    """All figures are from the first solver's side. `instances` has each one's `gain` in score, the largest first, and
    `groups` sums that up by family and by size. `p` is from Wilcoxon's signed-rank test on the gains.
    """

    board: Leaderboard
    first: str
    second: str
    wins: int
    ties: int
    losses: int
    score_difference: Estimate
    time_ratio: Estimate
    p: float
    instances: pd.DataFrame
    groups: pd.DataFrame

    @property
    def sentences(self) -> list[str]:
        return [
            f"{self.first} against {self.second}: wins {self.wins}, ties {self.ties}, losses {self.losses}",
            f"Score difference: {self.score_difference.text('+.2f')}",
            f"Time ratio: {self.time_ratio.text('.3g')}",
            self.verdict,
        ]

    @property
    def verdict(self) -> str:
        if not self.wins and not self.losses:
            return "They score the same on every instance."
        if self.p >= ALPHA and (count := self.wins + self.losses) < FEWEST_INSTANCES:
            needed = f"A verdict needs {FEWEST_INSTANCES} instances on which they differ"
            return f"{needed}, and there {'is' if count == 1 else 'are'} only {count} (p = {self.p:.2g})."
        if self.p >= ALPHA:
            return f"These instances do not show either to score higher (p = {self.p:.2g})."
        gains = self.instances["gain"][self.instances["gain"] != 0]
        is_ahead = (gains.abs().rank() * np.sign(gains)).sum() > 0
        agrees_with_mean = is_ahead == (self.score_difference.value > 0)
        how = "scores higher" if agrees_with_mean else "tends to win, but has the lower mean"
        return f"{self.first if is_ahead else self.second} {how} (p = {self.p:.2g})."


def duel(board: Leaderboard, first: str, second: str) -> Duel:
    from scipy.stats import wilcoxon

    cells = board.cells
    one, other = cells.solvers.index(first), cells.solvers.index(second)
    gains = (cells.score[one] - cells.score[other]).round(9)
    seconds = cells.seconds[[one, other]].clip(SHORTEST_S)
    log_ratios = np.log(seconds[0] / seconds[1]) if np.isfinite(seconds).all() else np.empty(0)
    instances = board.instances[["instance", "family", "n"]].reset_index(drop=True)
    instances = instances.assign(first_score=cells.score[one], second_score=cells.score[other], gain=gains)
    return Duel(
        board,
        first,
        second,
        int((gains > 0).sum()),
        int((gains == 0).sum()),
        int((gains < 0).sum()),
        _estimate(gains),
        Estimate(*np.exp(_estimate(log_ratios)).tolist()),
        float(wilcoxon(gains[gains != 0]).pvalue) if gains.any() else 1.0,
        instances.sort_values("gain", ascending=False, kind="stable", ignore_index=True),
        _groups(instances),
    )


def _estimate(samples: Floats) -> Estimate:
    (low,), (high,) = mean_intervals(samples[None])
    return Estimate(float(samples.mean()) if len(samples) else np.nan, float(low), float(high))


def _groups(instances: pd.DataFrame) -> pd.DataFrame:
    """Sum up the gains by family and by size, unless that makes only one group, or too many."""
    digits = np.log10(instances["n"].clip(lower=1)).astype(int)
    names = {count: f"{10**count:,} to {10 ** (count + 1) - 1:,} vertices" for count in sorted(set(digits))}
    sizes = pd.Series(pd.Categorical(digits.map(names), list(names.values())))
    rows = [
        (str(name), (gains > 0).sum(), (gains == 0).sum(), (gains < 0).sum(), gains.mean())
        for keys in (instances["family"], sizes)
        if 1 < keys.nunique() <= _MOST_FAMILIES
        for name, gains in instances["gain"].groupby(keys)
    ]
    return pd.DataFrame(rows, columns=["group", "wins", "ties", "losses", "score_difference"])
