"""The figures of a leaderboard: the section Scores of docs/store.md."""

from dataclasses import dataclass, replace
from math import inf
from statistics import median

from tests.twin.manual import outcomes
from tests.twin.manual.chance import interval, is_significant, level, mean
from tests.twin.manual.choice import Choice, Pool, choose
from tests.twin.manual.values import best_of, is_better, is_refuted

RANKED_BY = {"score": ("score", -1), "proved": ("proved", -1), "par2": ("par2_s", 1)}
"""The figure of a run, and the sign that puts the best first."""
_UNKNOWN_S = 1e12
"""Longer than any time. Unlike infinity, it makes two unknown times worse than one."""


@dataclass(frozen=True)
class Board:
    pool: Pool
    choice: Choice
    instances: list
    cells: dict
    """The outcomes by solver and instance, one for each seed."""
    at: float

    @property
    def solvers(self):
        return sorted(self.cells)

    @property
    def checked(self):
        return sorted(self.choice.runs)

    def on(self, instances):
        return replace(self, instances=[instance for instance in self.instances if instance in instances])

    def outcomes(self, solver):
        return [outcome for instance in self.instances for outcome in self.cells[solver][instance]]

    def cell(self, solver, instance, figure):
        """The mean over the seeds, which is unknown if any of its parts is."""
        numbers = [getattr(outcome, figure) for outcome in self.cells[solver][instance]]
        return None if None in numbers else mean(numbers)

    def by_instance(self, solver, figure):
        return [self.cell(solver, instance, figure) for instance in self.instances]

    def mean(self, solver, figure):
        numbers = self.by_instance(solver, figure)
        return None if None in numbers else mean(numbers)

    def median_s(self, solver):
        return median(self.by_instance(solver, "seconds"))


def board_of(pool, choice=None, at=None):
    choice, at, store = choice or choose(pool), at or inf, pool.store
    limits = [row.time_limit_s for rows in choice.imported.values() for row in rows.values()]
    longest = max([pool.time_limit_s, *filter(None, limits)])
    cells = {}
    for solver, runs in choice.runs.items():
        cells[solver] = {one: [outcomes.of_run(store, run, at) for run in runs[one]] for one in choice.instances}
    for solver, rows in choice.imported.items():
        cells[solver] = {one: [outcomes.of_imported(store, one, rows[one], longest, at)] for one in choice.instances}
    return Board(pool, choice, choice.instances, cells, at)


def finite(number):
    return None if number is None or not abs(number) < inf else number


def sort_key(board, solver, rank_by="score"):
    figure, sign = RANKED_BY[rank_by]
    ties = -board.mean(solver, "score"), -board.mean(solver, "proved"), board.median_s(solver)
    cost = mean(min(sign * number, _UNKNOWN_S) for number in board.by_instance(solver, figure))
    return tuple(map(level, (cost, *ties)))


def ranked(board, rank_by="score"):
    return sorted(board.solvers, key=lambda solver: sort_key(board, solver, rank_by))


def rank(board, solver, rank_by):
    """Solvers that tie in everything share a rank."""
    return 1 + sum(sort_key(board, other, rank_by) < sort_key(board, solver, rank_by) for other in board.solvers)


def differ(board, one, other, rank_by):
    """Whether they differ significantly in what they are ranked by. None if that cannot be told."""
    ours, theirs = (board.by_instance(solver, RANKED_BY[rank_by][0]) for solver in (one, other))
    if inf in ours + theirs:
        return None
    return is_significant([mine - yours for mine, yours in zip(ours, theirs, strict=True)])


def tiers(board, order, rank_by):
    """After a test that may go either way, the tiers are not known."""
    found, first = {order[0]: 1}, order[0]
    for solver in order[1:]:
        is_new = differ(board, first, solver, rank_by)
        if is_new is None:
            break
        found[solver] = found[first] + is_new
        first = solver if is_new else first
    return found


def figures(board, solver):
    own = board.outcomes(solver)
    low, high = interval(board.by_instance(solver, "score"))
    return {
        "solver": solver,
        "score": board.mean(solver, "score"),
        "score_low": low,
        "score_high": high,
        "times_best": board.by_instance(solver, "is_best").count(1),
        "optimal_share": board.mean(solver, "proved"),
        "par2_s": finite(board.mean(solver, "par2_s")),
        "median_s": finite(board.median_s(solver)),
        "peak_mb": max((outcome.peak_mb for outcome in own if outcome.peak_mb is not None), default=None),
        "failures": sum(outcome.failed for outcome in own),
        "skipped": sum(outcome.skipped for outcome in own),
        "abnormal": sum(outcome.abnormal for outcome in own),
        "runs": len(own),
        "instances": len(board.instances),
        "reported": solver not in board.checked,
    }


def labels_of(board, solver):
    return sorted({outcome.source.label for outcome in board.outcomes(solver)})


def best_by(board, instance):
    """Those with the best checked mean value, and the imported solvers that are no worse."""
    values = {solver: board.cell(solver, instance, "value") for solver in board.solvers}
    values = {solver: level(value) for solver, value in values.items() if value is not None}
    best = best_of(instance, [value for solver, value in values.items() if solver in board.checked])
    return {solver for solver, value in values.items() if best is None or not is_better(instance, best, value)}


def alarms(board):
    """The solver and the instance of each checked run with an invalid answer or a refuted claim."""
    store, found = board.pool.store, []
    for solver, runs in board.choice.runs.items():
        for run in (run for instance in board.instances for run in runs[instance]):
            if run.status == "invalid" or is_refuted(store, run.instance, run.bound):
                found.append((solver, run.instance))
    return found


def disturbed(board):
    """The runs that waited for a processor for over 5% of their time and over 20 ms."""
    runs = [outcome.source for solver in board.checked for outcome in board.outcomes(solver)]
    return [run for run in runs if (run.queued_s or 0) > max(0.05 * (run.solve_s or 0), 0.02)]
