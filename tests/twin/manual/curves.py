"""The data of the charts that docs/dashboard.md lists. A curve is a function that gives its height at any x."""

from dataclasses import replace
from math import inf

from tests.twin.manual.boards import board_of
from tests.twin.manual.chance import level, mean
from tests.twin.manual.duels import SHORTEST_S
from tests.twin.manual.values import best_value


def moments(board, solver):
    """All times at which its score may change."""
    found = set()
    for outcome in board.outcomes(solver):
        found |= {outcome.seconds, *(point[0] for point in getattr(outcome.source, "trace", ()))}
    return sorted({max(moment, SHORTEST_S) for moment in found if moment <= board.at and moment < inf})


def score_at(board, solver, seconds):
    runs = {name: own for name, own in board.choice.runs.items() if name == solver}
    imported = {name: own for name, own in board.choice.imported.items() if name == solver}
    alone = replace(board.choice, runs=runs, imported=imported)
    return board_of(board.pool, alone, min(seconds, board.at)).mean(solver, "score")


def proved_within(board, solver, seconds):
    return sum(
        mean(outcome.proved and outcome.seconds <= seconds for outcome in board.cells[solver][instance])
        for instance in board.instances
    )


def value_factors(board, solver):
    """By instance, the factor from its score to the highest. A solver that fails is within no factor."""
    factors = []
    for instance in board.instances:
        own, highest = board.cell(solver, instance, "score"), _highest(board, instance)
        has_value = board.cell(solver, instance, "failed") < 1
        factors.append(highest / own if own else 1 if has_value and not highest else inf)
    return factors


def time_factors(board, solver):
    """By instance, the factor from its time to the quickest among those with the highest score."""
    factors = []
    for instance in board.instances:
        times = {
            other: max(board.cell(other, instance, "seconds"), SHORTEST_S)
            for other in board.solvers
            if level(board.cell(other, instance, "score")) == level(_highest(board, instance))
            and board.cell(other, instance, "failed") < 1
        }
        factors.append(times[solver] / min(times.values()) if times.get(solver, inf) < inf else inf)
    return factors


def _highest(board, instance):
    return max(board.cell(solver, instance, "score") for solver in board.solvers)


def share_within(factors, factor):
    return 100 * mean(one <= factor for one in factors)


def mean_ranks(board, solver):
    """By time and by score. Ties share the better place, and by time an instance with a failure comes last."""
    by_time, by_score = [], []
    for instance in board.instances:
        scores = {one: level(board.cell(one, instance, "score")) for one in board.solvers}
        times = {one: level(board.cell(one, instance, "seconds")) for one in board.solvers}
        times |= {one: inf for one in board.solvers if board.cell(one, instance, "failed")}
        by_time.append(1 + sum(time < times[solver] for time in times.values()))
        by_score.append(1 + sum(score > scores[solver] for score in scores.values()))
    return mean(by_time), mean(by_score)


def front(points):
    """The names of the points that no other beats. Less is better in both coordinates."""
    points = {name: (level(x), level(y)) for name, (x, y) in points.items()}
    return {
        name
        for name, (x, y) in points.items()
        if not any(other != (x, y) and other[0] <= x and other[1] <= y for other in points.values())
    }


def score_gap(board, instance):
    return _highest(board, instance) - min(board.cell(solver, instance, "score") for solver in board.solvers)


def feature(pool, instance, name):
    if name != "width":
        return instance.features.get(name)
    if not instance.maximise:
        return best_value(pool.store, instance)
    return min({run.decomposition_width for run in pool.runs if run.instance == instance} - {None}, default=None)
