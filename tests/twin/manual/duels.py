"""Two solvers side by side: the section Comparing two solvers of docs/store.md."""

from math import exp, inf, log

from tests.twin.manual.chance import Between, interval, level, mean, wilcoxon

SHORTEST_S = 1e-6
"""A ratio and a logarithmic axis need times above zero. The manual names no floor."""


def gains(board, first, second):
    return [board.cell(first, one, "score") - board.cell(second, one, "score") for one in board.instances]


def tally(board, first, second):
    own = [level(gain) for gain in gains(board, first, second)]
    return {"wins": sum(gain > 0 for gain in own), "ties": own.count(0), "losses": sum(gain < 0 for gain in own)}


def time_ratio(board, first, second):
    ours, theirs = (board.by_instance(solver, "seconds") for solver in (first, second))
    if inf in ours + theirs:
        return {"value": None, "low": None, "high": None}
    logs = [log(max(mine, SHORTEST_S) / max(yours, SHORTEST_S)) for mine, yours in zip(ours, theirs, strict=True)]
    low, high = (end and Between(exp(end.low), exp(end.high)) for end in interval(logs))
    return {"value": exp(mean(logs)), "low": low, "high": high}


def duel(board, first, second):
    own = gains(board, first, second)
    low, high = interval(own)
    return tally(board, first, second) | {
        "p": wilcoxon(own),
        "score_difference": {"value": mean(own), "low": low, "high": high},
        "time_ratio": time_ratio(board, first, second),
    }


def groups(board):
    """The instances by family, and by the number of digits of their size, where that makes several groups."""
    families, sizes = {}, {}
    for instance in board.instances:
        digits = len(str(instance.features["n"]))
        families.setdefault(instance.features["family"], []).append(instance)
        sizes.setdefault(f"{10 ** (digits - 1):,} to {10**digits - 1:,} vertices", []).append(instance)
    return {name: own for kind in (families, sizes) if len(kind) > 1 for name, own in kind.items()}


def metric_on(board, solver, instance, name):
    """Unless every run has reported the metric, there is no mean."""
    runs = board.choice.runs[solver][instance] if solver in board.checked else []
    return mean(run.metrics[name] for run in runs) if runs and all(name in run.metrics for run in runs) else None


def metric_names(board):
    return {name for solver in board.checked for outcome in board.outcomes(solver) for name in outcome.source.metrics}


def metric_means(board, solvers):
    """By name: the means of the solvers that have it at all, and the number of instances on which they all do."""
    found = {}
    for name in metric_names(board):
        cells = {solver: {one: metric_on(board, solver, one, name) for one in board.instances} for solver in solvers}
        cells = {solver: own for solver, own in cells.items() if set(own.values()) != {None}}
        shared = [one for one in board.instances if all(own[one] is not None for own in cells.values())]
        if cells and shared:
            found[name] = {solver: mean(own[one] for one in shared) for solver, own in cells.items()}, len(shared)
    return found
