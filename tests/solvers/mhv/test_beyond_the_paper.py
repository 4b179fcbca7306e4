"""Reductions, expansion moves, the relaxation and the stages of auto, each against brute force."""

import itertools
from functools import cache

import networkx as nx
import numpy as np
import pytest

from harness.problems.mhv import count_happy
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import FREE, Instance
from solvers.kernels.randomness import random_state
from solvers.mhv import auto
from solvers.mhv.bounds.relaxation import bound_of, grants_of, iterate, narrowed, new_relaxation
from solvers.mhv.model.precoloured import precoloured
from solvers.mhv.model.wishes import wishes_of
from solvers.mhv.reduction.rules import fix_isolated, split
from solvers.mhv.search.annealing import anneal
from solvers.mhv.search.incumbent import BestColouring
from solvers.mhv.search.local_search import descend, fuse, new_local_search
from solvers.registry import solve, solvers_for
from tests.support.oracles import hard_mhv, most_happy, precolour, small_mhv


@cache
def case(seed):
    """An instance and its optimum. The oracle is too slow for the hard ones, and has vouched for brute-force."""
    if seed % 3 == 0:
        return small_mhv(seed), most_happy(small_mhv(seed))
    instance = (
        hard_mhv(seed)
        if seed % 3 == 1
        else precolour(Graph.from_networkx(nx.gnm_random_graph(18, 24, seed)), seed, share=0.45)
    )
    return instance, solve("mhv", instance, "brute-force").bound


def random_colouring(problem, seed):
    drawn = np.random.default_rng(seed).integers(len(problem.palette), size=len(problem.fixed))
    return np.where(problem.fixed == FREE, drawn, problem.fixed).astype(np.int32)


def test_isolating_cuts_keep_an_optimum():
    newly_fixed = 0
    for seed in range(300):
        instance, optimum = case(seed)
        problem = fix_isolated(precoloured(instance), Budget.start())
        fixed = Instance(instance.graph, np.where(problem.fixed == FREE, FREE, problem.palette[problem.fixed]))
        assert solve("mhv", fixed, "brute-force").bound == optimum, seed
        newly_fixed += np.count_nonzero(fixed.precolours != instance.precolours)
    assert newly_fixed > 500


def test_dropping_the_doomed_and_splitting_keep_the_optimum():
    several = 0
    for seed in range(300):
        instance, optimum = case(seed)
        reduced = split(precoloured(instance))
        parts = [solve("mhv", reduced.part(group), "brute-force").bound for group in reduced.groups]
        assert reduced.happy + sum(parts) == optimum, seed
        several += len(parts) > 1
    assert several > 50


@pytest.mark.parametrize("name", solvers_for("mhv"))
def test_any_solver_works_on_several_parts(name):
    for seed in range(0, 90, 3):
        pieces = [case(seed + offset) for offset in (0, 1, 2, 4)]
        starts = np.cumsum([0, *(piece.graph.vertex_count for piece, _ in pieces)])
        edges = np.concatenate([piece.graph.edges() + start for (piece, _), start in zip(pieces, starts, strict=False)])
        precolours = np.concatenate([piece.precolours for piece, _ in pieces])
        # Colours that are not 1..k show any slip in renumbering.
        instance = Instance(Graph(starts[-1], edges), np.where(precolours == FREE, FREE, 10 * precolours))
        optimum = sum(value for _, value in pieces)

        result = solve("mhv", instance, f"{name}:reduce=true" + (",W=1000000" if name == "tuple-dp" else ""), seed)
        assert count_happy(instance, result.solution) == result.value <= optimum <= result.bound
        assert result.value == result.bound or name in ("greedy", "growth", "expansion")


@pytest.mark.parametrize("sideways", [False, True])
@pytest.mark.parametrize("seed", range(45))
def test_after_a_descent_no_set_of_vertices_gains_by_switching_to_one_colour(seed, sideways):
    instance, _ = case(seed)
    problem = precoloured(instance)
    search = new_local_search(problem, random_state(seed))
    search.colours[:] = random_colouring(problem, seed)
    happy, finished = descend(search, sideways, Budget.start())

    colours, free = problem.palette[search.colours], np.flatnonzero(problem.fixed == FREE)
    assert finished and happy == count_happy(instance, colours)
    for colour in problem.palette if not sideways else ():
        others = [vertex for vertex in free if colours[vertex] != colour][:10]
        for switches in itertools.product([False, True], repeat=len(others)):
            moved = colours.copy()
            moved[list(itertools.compress(others, switches))] = colour
            assert count_happy(instance, moved) <= happy


@pytest.mark.parametrize("seed", range(40))
def test_expansion_is_exact_for_two_colours(seed):
    instance = precolour(Graph.from_networkx(nx.connected_watts_strogatz_graph(80, 2, 0.3, seed=seed)), seed, colours=2)
    result = solve("mhv", instance, "expansion", seed)
    assert result.value == result.bound == solve("mhv", instance, "exact-dp").bound


def test_shaking_reaches_optima_that_the_first_descent_misses():
    first = [solve("mhv", case(seed)[0], "expansion:patience=0").value == case(seed)[1] for seed in range(1, 300, 3)]
    later = [solve("mhv", case(seed)[0], "expansion").value == case(seed)[1] for seed in range(1, 300, 3)]
    assert all(later) and not all(first)


@pytest.mark.parametrize("seed", range(30))
def test_fusing_is_no_worse_than_either_colouring_and_annealing_keeps_the_precolours(seed):
    instance = precolour(Graph.from_networkx(nx.gnm_random_graph(80, 90, seed)), seed)
    problem = precoloured(instance)
    search, best = new_local_search(problem, random_state(seed)), random_colouring(problem, seed)
    search.colours[:] = random_colouring(problem, seed + 100)
    before = [count_happy(instance, problem.palette[colours]) for colours in (best, search.colours)]
    assert before[0] + fuse(search, best) == count_happy(instance, problem.palette[best]) >= max(before)
    anneal(search.wishes, search.colours, 0.3, 0.1, 50, search.random, Budget.start())
    assert count_happy(instance, problem.palette[search.colours]) > before[1]


def test_every_iterate_bounds_the_optimum_also_after_narrowing_and_most_end_tight():
    tight = dropped = 0
    for seed in range(300):
        instance, optimum = case(seed)
        problem = precoloured(instance)
        whole = grants_of(wishes_of(problem), len(problem.palette))
        relaxation = new_relaxation(whole, random_colouring(problem, seed))
        for iterations in (0, 1, 5, 30, 300):
            iterate(relaxation, iterations, Budget.start())
            assert bound_of(relaxation) >= optimum, seed
            relaxation = narrowed(relaxation, optimum)
        tight += bound_of(relaxation) < optimum + 1
        dropped += len(relaxation.grants.choices) < len(whole.choices)
    assert tight > 250 and dropped > 100


@pytest.mark.parametrize("stage", ["tabulate", "branch"])
def test_each_exact_stage_of_auto_proves_the_optimum_from_a_poor_start(stage):
    improved = 0
    for seed in range(1, 180, 3):
        instance, optimum = case(seed)
        best = BestColouring(instance, seed)
        improved += best.happy < optimum
        stages = auto._Stages(instance, best, seed, None, Budget.start())
        stages.relaxation = new_relaxation(grants_of(best.search.wishes, len(best.problem.palette)), best.colours)
        iterate(stages.relaxation, 200, Budget.start())
        list(getattr(stages, stage)())
        assert count_happy(instance, best.problem.palette[best.colours]) == best.happy == best.bound == optimum, seed
    assert improved > 20


@pytest.mark.parametrize("seed", range(12))
def test_auto_agrees_with_highs_where_brute_force_cannot_go(seed):
    instance = hard_mhv(seed, count=45)
    ours, theirs = solve("mhv", instance, "auto", seed), solve("mhv", instance, "mip", seed)
    assert count_happy(instance, ours.solution) == ours.value == ours.bound == theirs.value == theirs.bound
