"""What one run, or one imported row, counts as: in the end, or at an earlier time."""

from dataclasses import dataclass
from math import inf

from tests.twin.manual.records import Imported, Run
from tests.twin.manual.values import best_of, best_value, is_better, is_optimal, is_refuted, score_of, worst_of


@dataclass(frozen=True)
class Outcome:
    """A failure has no value. A time that is not known is infinite."""

    source: Run | Imported
    value: int | None
    score: float
    is_best: bool
    proved: bool
    seconds: float
    par2_s: float
    skipped: bool = False
    abnormal: bool = False
    peak_mb: float | None = None

    @property
    def failed(self):
        return self.value is None


def of_run(store, run, at=inf):
    limit, value = min(run.time_limit_s, at), run.value if run.status == "ok" else None
    has_ended = min(inf if run.solve_s is None else run.solve_s, run.time_limit_s) <= at
    if value is not None and not has_ended:
        reports = [reported for seconds, reported, _bound in run.trace if seconds <= at and reported is not None]
        value = worst_of(run.instance, [best_of(run.instance, reports), value]) if reports else None
    has_met_bound = value == run.value and any(seconds <= at and bound == value for seconds, _, bound in run.trace)
    proved = is_optimal(store, run) and (has_ended or has_met_bound)
    seconds = limit if value is None else min(run.solve_s, limit)
    return Outcome(
        run,
        *_judged(store, run.instance, value),
        proved,
        seconds,
        par2_s=seconds if proved else 2 * limit,
        skipped=run.status == "skipped",
        abnormal=run.abnormal and has_ended,
        peak_mb=run.peak_mb,
    )


def of_imported(store, instance, row, longest_limit, at=inf):
    """`longest_limit` is that of the leaderboard and all its imported solvers."""
    own_limit = inf if row.time_limit_s is None else row.time_limit_s
    taken = inf if row.solve_s is None else min(row.solve_s, own_limit)
    value = row.value if min(taken, own_limit) <= at else None
    proved = value is not None and row.optimal and not is_refuted(store, instance, value)
    charged = min(max(own_limit, longest_limit), at)
    return Outcome(
        row,
        *_judged(store, instance, value),
        proved,
        seconds=min(own_limit, at) if value is None else taken,
        par2_s=min(taken, own_limit) if proved else 2 * charged,
    )


def _judged(store, instance, value):
    best = best_value(store, instance)
    is_best = value is not None and (best is None or not is_better(instance, best, value))
    return value, score_of(instance, value, best), is_best
