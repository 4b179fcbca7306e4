"""A bound that a solution beats is a bug. It must never turn into a proof."""

import sys

import numpy as np
import pytest

from solvers.contract import Contradiction
from solvers.graph import Graph
from solvers.instance import FREE, Instance
from solvers.mhv.search.incumbent import Incumbent as MhvIncumbent
from solvers.mwis.search.incumbent import Incumbent as MwisIncumbent
from solvers.registry import solve
from solvers.treewidth.exact.contraction.rtw_recursion import Recursion
from solvers.treewidth.exact.effort import OutOfBudget
from solvers.twinwidth.model.trigraph import new_trigraph
from solvers.twinwidth.small_graphs.states import state_of

CELLS = np.arange(36).reshape(6, 6)
GRID = Instance(
    Graph(36, [pair for lines in (CELLS, CELLS.T) for pair in zip(lines[1:].flat, lines[:-1].flat, strict=True)])
)


def test_mhv_takes_a_low_bound_only_for_the_colourings_that_it_is_about():
    best = MhvIncumbent(Instance(Graph(5, [(0, 1), (1, 2), (2, 3), (3, 4)]), [1, FREE, FREE, FREE, 2]), 1)
    best.tighten(0, best.happy + 1)
    assert best.gap == 0
    best.tighten(best.happy - 1)
    with pytest.raises(Contradiction):
        list(best.news())


def test_mwis_fails_on_a_bound_below_its_set():
    best = MwisIncumbent(np.array([2, 3]))
    list(best.offer(np.array([True, True])))
    with pytest.raises(Contradiction):
        list(best.offer(bound=4))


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
