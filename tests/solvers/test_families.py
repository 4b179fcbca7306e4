"""`auto` for the three widths, on graphs of every family and however they are numbered. Work is counted in steps."""

import numpy as np
import pytest

from harness.problems.catalogue import PROBLEMS
from solvers.budget import Budget
from solvers.compiler.decorators import watch_compiler
from solvers.instance import Instance
from solvers.registry import latest, variant
from solvers.runtime.warm_up import warm_up
from tests.support.families import FAMILIES, hubs, near_twins, planar, shuffled

SPECS = {"treewidth": "auto:steps=12", "twinwidth": "auto:steps=40000000", "treedepth": "auto:steps=12"}


def checked_value(problem, spec, graph):
    chosen, instance = variant(problem, spec), Instance(graph)
    warm_up(chosen)
    with watch_compiler() as has_compiled:
        found = latest(chosen.run(instance, 1, Budget.start()))
        assert not has_compiled()
    assert (found.bound or 0) <= found.value
    return PROBLEMS[problem].verified_value(instance, found.solution, found.value)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("problem", SPECS)
def test_shuffling_changes_the_value_by_a_quarter_at_most(problem, family):
    graph = family(6000, np.random.default_rng(1))
    values = [checked_value(problem, SPECS[problem], one) for one in (graph, shuffled(graph, 1))]
    assert max(values) <= 1.25 * min(values) + 1


@pytest.mark.parametrize("family", [hubs, planar])
def test_on_a_large_graph_treewidth_opens_about_as_well_as_the_best_ordering(family):
    graph = shuffled(family(90_000, np.random.default_rng(1)), 1)
    best = min(checked_value("treewidth", spec, graph) for spec in ("amd", "metis-nd"))
    assert checked_value("treewidth", "auto:steps=1", graph) <= 1.15 * best


def test_near_twins_are_found_in_a_dense_graph_without_time_to_compare_all_pairs():
    """Classes have 43 vertices, so merging across them gives a width of hundreds."""
    graph = shuffled(near_twins(300_000, np.random.default_rng(1)), 1)
    assert checked_value("twinwidth", "auto:steps=100000000", graph) < 60
