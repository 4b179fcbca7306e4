"""Whether a sample of paired differences shows a loss that is both real and large enough to matter."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from harness.analysis.resampling import ALPHA, Floats

Verdict = Literal["regression", "could not judge", "inconclusive", "improvement", "unchanged"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
"""The gravest verdict comes first."""
_FEWEST_PAIRS = 3


class Bias(NamedTuple):
    """All pairs may share an error of up to `most`, and noise that makes them count as only `independent_pairs`."""

    most: float
    independent_pairs: float


NO_BIAS = Bias(0, math.inf)


@dataclass(frozen=True)
class Evidence:
    """`loss` is the mean, in the interval from `low` to `high`. The verdict follows from these figures alone."""

    count: int
    loss: float
    low: float
    high: float
    threshold: float

    @property
    def verdict(self) -> Verdict:
        if self.low > 0 and self.loss >= self.threshold:
            return "regression"
        if self.high < 0 and self.loss <= -self.threshold:
            return "improvement"
        return "unchanged" if self.high < self.threshold else "inconclusive"

    def pairs_needed(self) -> int | None:
        """Estimate how many pairs would settle the verdict. Return None if the loss is too near the threshold."""
        if self.count < _FEWEST_PAIRS:
            return 2 * _FEWEST_PAIRS
        room = self.loss / 1.5 if self.loss >= self.threshold else self.threshold - self.loss
        if self.low < 0:
            # It may well be no loss at all.
            room = max(room, self.threshold / 2)
        factor = ((self.high - self.loss) / room) ** 2
        return math.ceil(self.count * max(factor, 2)) if factor <= 100 or self.low < 0 else None


def weigh(losses: Floats, threshold: float, trimmed: float = 0.0, checks: int = 1, bias: Bias = NO_BIAS) -> Evidence:
    """Find a paired t-interval for the mean, with the share `trimmed` cut from each end (Tukey and McLaughlin).

    It is so wide that `checks` such intervals all hold in 95% of reports (Bonferroni).
    """
    count, cut = len(losses), int(trimmed * len(losses))
    kept = np.sort(losses)[cut : count - cut]
    mean = float(kept.mean())
    if count < _FEWEST_PAIRS:
        high = 0.0 if not losses.any() else math.inf
        return Evidence(count, mean, -high, high, threshold)
    spread = float(losses.clip(kept[0], kept[-1]).std(ddof=1))
    error, freedom = max(spread * math.sqrt(count) / len(kept), 1e-12), len(kept) - 1
    error = max(error, spread / math.sqrt(bias.independent_pairs))
    # Not scipy.stats, and not at the top: importing that would add a second to every leaderboard.
    from scipy.special import stdtrit

    margin = -float(stdtrit(freedom, ALPHA / 2 / checks)) * error + bias.most
    return Evidence(count, mean, mean - margin, mean + margin, threshold)
