"""Borrowed arguments count no references, and that must neither free an array early nor keep one."""

import sys
import weakref
from typing import NamedTuple

import numpy as np
import pytest

from solvers.compiler.decorators import HAS_OWN_PIPELINE, kernel, step


class Pair(NamedTuple):
    left: np.ndarray
    count: int
    right: np.ndarray


@step
def total(pair):
    return pair.left.sum() + pair[2].sum()


@kernel
def swapped(pair, turns):
    left, count, right = pair
    kept = pair.left
    for _ in range(turns):
        kept = kept + 1
        pair = Pair(pair.right, total(pair), pair.left)
    return Pair(right, count, left), kept, pair


@kernel
def passed_on(turns, pair):
    own = Pair(pair.left.copy(), 0, pair.right)
    return swapped(own, turns), swapped(pair, turns)[0].left


@pytest.mark.parametrize("turns", [0, 1, 4])
def test_results_outlive_the_arguments_and_then_nothing_is_kept(turns):
    pair = Pair(np.arange(3), 5, np.arange(10, 13))
    passed_on(turns, pair)
    counts, alive = [sys.getrefcount(pair.left), sys.getrefcount(pair.right)], weakref.ref(pair.right)
    for _ in range(10):
        passed_on(turns, pair)
    assert counts == [sys.getrefcount(pair.left), sys.getrefcount(pair.right)]

    (first, kept, last), right = passed_on(turns, pair)
    del pair
    assert (first.left.tolist(), first.right.tolist(), right.tolist()) == ([10, 11, 12], [0, 1, 2], [10, 11, 12])
    assert (kept[0], last.left[0], last.count) == (turns, 10 * (turns % 2), 36 * bool(turns))
    del first, last, right
    assert alive() is None


@pytest.mark.skipif(not HAS_OWN_PIPELINE, reason="plain numba refuses only a step that no kernel has called")
def test_python_cannot_call_a_step():
    with pytest.raises(TypeError, match="total is a step"):
        total(Pair(np.arange(3), 5, np.arange(3)))
