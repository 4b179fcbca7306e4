"""Best values, refuted bounds, proofs and the score of one value."""

from functools import cache


def is_better(instance, one, other):
    return one > other if instance.maximise else one < other


def best_of(instance, values):
    return (max if instance.maximise else min)(values, default=None)


def worst_of(instance, values):
    return (min if instance.maximise else max)(values)


def has_same_content(one, other):
    return (one.problem, one.digest) == (other.problem, other.digest)


def known_value(store, instance):
    """Of two known values, the one supplied later counts."""
    entries = [entry for entry in store.known if has_same_content(entry.instance, instance)]
    latest = max((entry.revision for entry in entries), default=None)
    return best_of(instance, [one.value for one in entries if one.revision == latest and one.value is not None])


@cache
def best_value(store, instance):
    """The best checked or known value in the whole store, under any name. A run that was replaced still counts."""
    values = [run.value for run in store.runs if run.status == "ok" and has_same_content(run.instance, instance)]
    return best_of(instance, [value for value in (*values, known_value(store, instance)) if value is not None])


def is_refuted(store, instance, bound):
    best = best_value(store, instance)
    return bound is not None and best is not None and is_better(instance, best, bound)


def is_optimal(store, run):
    return run.status == "ok" and run.bound == run.value and not is_refuted(store, run.instance, run.bound)


def score_of(instance, value, best):
    if value is None:
        return 0
    # Only an imported value can have nothing to be measured against, or beat the best by an infinite factor.
    if best is None or value == best:
        return 100
    above, below = (value, best) if instance.maximise else (best, value)
    return 100 * above / below if below else 100
