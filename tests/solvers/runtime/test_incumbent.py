"""A bound that a solution beats is a bug. It must never turn into a proof."""

import sys

import numpy as np
import pytest

from solvers.contract import Contradiction, Progress
from solvers.graph import Graph
from solvers.instance import FREE, Instance
from solvers.mhv.search.incumbent import BestColouring
from solvers.mwis.search.incumbent import BestSet
from solvers.registry import solve
from solvers.runtime.incumbent import Incumbent
from solvers.treewidth.exact.contraction.rtw_recursion import Recursion
from solvers.treewidth.exact.effort import OutOfBudget
from solvers.twinwidth.model.trigraph import new_trigraph
from solvers.twinwidth.small_graphs.states import state_of

CELLS = np.arange(36).reshape(6, 6)
GRID = Instance(
    Graph(36, [pair for lines in (CELLS, CELLS.T) for pair in zip(lines[1:].flat, lines[:-1].flat, strict=True)])
)


@pytest.mark.parametrize("sign", [1, -1])
def test_it_tells_only_news_and_fails_when_value_and_bound_cross(sign):
    best = Incumbent(sign > 0, 0, 9 * sign)
    assert list(best.offer("a", 3 * sign)) == [Progress("a", 3 * sign, 9 * sign)]
    assert list(best.offer("b", 2 * sign, 10 * sign)) == []
    assert list(best.offer("c", 3 * sign, 3 * sign)) == [Progress(bound=3 * sign)]
    assert best.is_proved
    with pytest.raises(Contradiction):
        list(best.offer("d", 4 * sign))


def test_mhv_takes_a_low_bound_only_for_the_colourings_that_it_is_about():
    best = BestColouring(Instance(Graph(5, [(0, 1), (1, 2), (2, 3), (3, 4)]), [1, FREE, FREE, FREE, 2]), 1)
    best.tighten(0, best.happy + 1)
    assert best.gap == 0
    best.tighten(best.happy - 1)
    with pytest.raises(Contradiction):
        list(best.news())


def test_mwis_fails_on_a_bound_below_its_set():
    best = BestSet(np.array([2, 3]))
    list(best.take(np.array([True, True])))
    with pytest.raises(Contradiction):
        list(best.take(bound=4))


def test_every_vertex_counts_in_both_hashes_of_a_state():
    assert state_of(new_trigraph(Graph(256).adjacency))[:, -2:].all()


def test_rtw_says_when_its_certificate_is_not_minimal(monkeypatch):
    assert solve("treewidth", GRID, "rtw").note is None
    steps = Recursion.steps

    def until_the_first_obstacle(recursion):
        for work in steps(recursion):
            yield work
            if recursion.obstacle is not None:
                raise OutOfBudget

    monkeypatch.setattr(Recursion, "steps", until_the_first_obstacle)
    found = solve("treewidth", GRID, "rtw")
    assert (found.bound, found.certificate is not None) == (6, True)
    assert found.note.startswith("out of memory before the certificate was minimal")


def test_treewidth_is_proved_without_pymetis(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymetis", None)
    found = solve("treewidth", GRID, "auto")
    assert found.value == found.bound == 6
