"""Whether a sample of paired differences shows a loss that is both real and large enough to matter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import stats

from harness.analysis.resampling import ALPHA, Floats

Verdict = Literal["regression", "inconclusive", "improvement", "unchanged"]
VERDICTS: tuple[Verdict, ...] = ("regression", "inconclusive", "improvement", "unchanged")
_FEWEST_PAIRS = 3


@dataclass(frozen=True)
class Evidence:
    """The mean loss with its 95% interval, and the one-sided p-values for a loss and for a gain."""

    count: int
    loss: float
    low: float
    high: float
    p_loss: float
    p_gain: float
    threshold: float

    def verdict(self, is_loss_real: bool, is_gain_real: bool) -> Verdict:
        if is_loss_real and self.loss >= self.threshold:
            return "regression"
        if is_gain_real and self.loss <= -self.threshold:
            return "improvement"
        return "unchanged" if self.high < self.threshold else "inconclusive"

    def pairs_needed(self) -> int | None:
        """About how many would settle it, if the loss and the spread stay as they are. None if it is on the edge."""
        if self.count < _FEWEST_PAIRS:
            return 2 * _FEWEST_PAIRS
        room = self.loss / 1.5 if self.loss >= self.threshold else self.threshold - self.loss
        if self.low < 0:
            # It may well be no loss at all.
            room = max(room, self.threshold / 2)
        factor = ((self.high - self.loss) / room) ** 2
        return math.ceil(self.count * max(factor, 2)) if factor <= 100 or self.low < 0 else None


def weigh(losses: Floats, threshold: float, trimmed: float = 0.0) -> Evidence:
    """A paired t-test, on the mean without that share of the values at each end (Tukey and McLaughlin)."""
    count, cut = len(losses), int(trimmed * len(losses))
    kept = np.sort(losses)[cut : count - cut]
    mean = float(kept.mean())
    if count < _FEWEST_PAIRS:
        high = 0.0 if not losses.any() else math.inf
        return Evidence(count, mean, -high, high, 1, 1, threshold)
    spread = float(losses.clip(kept[0], kept[-1]).std(ddof=1))
    error, freedom = max(spread * math.sqrt(count) / len(kept), 1e-12), len(kept) - 1
    margin = float(stats.t.isf(ALPHA / 2, freedom)) * error
    p_loss, p_gain = stats.t.sf([mean / error, -mean / error], freedom)
    return Evidence(count, mean, mean - margin, mean + margin, float(p_loss), float(p_gain), threshold)


def holm(p_values: Sequence[float]) -> list[bool]:
    """Which are significant, with a chance of ALPHA of any false one among them all."""
    is_significant = [False] * len(p_values)
    for rank, index in enumerate(np.argsort(p_values)):
        if p_values[index] > ALPHA / (len(p_values) - rank):
            break
        is_significant[index] = True
    return is_significant
