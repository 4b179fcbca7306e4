"""The arithmetic with which `comparable` chooses runs. A *slot* is an instance with a seed."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Rows = NDArray[np.intp]


def slots_of(instances: Rows, seeds: Rows) -> tuple[Rows, Rows]:
    """Return each run's slot, and each slot's instance. Slots are numbered from 0, in the order of their instances."""
    codes, distinct = pd.factorize(seeds, sort=True)
    slots, keys = without_gaps(instances * len(distinct) + codes)
    return slots, keys // len(distinct)


def without_gaps(keys: Rows) -> tuple[Rows, Rows]:
    """Return each key's place among the distinct keys, and the distinct keys. Counting is quicker than hashing."""
    if keys.max() > 4 * len(keys):
        return pd.factorize(keys, sort=True)
    is_used = np.bincount(keys) > 0
    return (np.cumsum(is_used) - 1)[keys], np.flatnonzero(is_used)


def newest(groups: Rows, *keys: Rows) -> Rows:
    """Return for each element the position of its group's newest one, which has the highest keys, compared in order."""
    groups, distinct = without_gaps(groups)
    positions = np.arange(len(groups))
    for key in keys:
        if len(positions) > len(distinct):
            own, values, highest = groups[positions], key[positions], np.full(len(distinct), np.iinfo(np.intp).min)
            np.maximum.at(highest, own, values)
            positions = positions[values == highest[own]]
    heirs = np.empty(len(distinct), np.intp)
    heirs[groups[positions]] = positions
    return heirs[groups]


def common_ground(covered: NDArray[np.bool_], instances: Rows, recency: Rows) -> tuple[list[int], NDArray[np.bool_]]:
    """Choose the solvers to rank, which are rows of `covered`, and return them with the slots that they all cover.

    Solvers join in order of how many instances they ran, then how many slots, and then the most recent first. The set
    that allows the most comparisons of two solvers on an instance wins. So one trial of a new variant does not shrink
    the table to its instance, and one extra instance does not empty it.
    """
    starts = np.flatnonzero(np.diff(instances, prepend=-1))

    def instance_count(slots: NDArray[np.bool_]) -> int:
        return int(np.logical_or.reduceat(slots, starts).sum())

    joined: list[int] = []
    common, options = covered.any(axis=0), []
    keys = [(instance_count(own), own.sum(), last) for own, last in zip(covered, recency, strict=True)]
    for row in sorted(range(len(covered)), key=keys.__getitem__, reverse=True):
        if (common & covered[row]).any():
            joined, common = [*joined, row], common & covered[row]
            options.append((joined, common))
    return max(options, key=lambda option: ((len(option[0]) - 1) * instance_count(option[1]), len(option[0])))
