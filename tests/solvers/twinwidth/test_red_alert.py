import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from harness.problems.twinwidth import checked_width
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.registry import solve, variant
from solvers.runtime.pacing import Pace
from solvers.twinwidth.model.matrix import matrix_of, no_matrix
from solvers.twinwidth.model.sequences import Contractions, with_edges
from solvers.twinwidth.model.trigraph import new_trigraph
from solvers.twinwidth.sampling import rounds, schedule
from solvers.twinwidth.sampling.costs import costs_by_matrix
from solvers.twinwidth.sampling.schedule import next_sample_size, play_rounds
from tests.support.oracles import as_networkx, merged, random_graph, red_degrees, sequence_width
from tests.support.trigraphs import coloured_edges, partway


def papers_cost(graph, parts, kept, dropped):
    after = merged(parts, kept, dropped)
    reds, edges = red_degrees(graph, after), coloured_edges(graph, after)
    around = [name for name in after if name == kept or edges.get((kept, name))]
    is_lowered = max(reds.values()) < max(red_degrees(graph, parts).values())
    return int(not is_lowered), max(reds[name] for name in around), sum(reds.values()) // 2


@pytest.mark.parametrize("seed", range(60))
def test_lists_and_matrix_both_give_the_papers_cost(seed):
    trigraph, graph, parts = partway(seed, 0, Graph.from_networkx(nx.gnm_random_graph(11, 12 + seed // 2, seed)))
    live, red_edges = with_edges(trigraph), trigraph.red_degrees.sum() // 2
    pairs = np.array(list(itertools.permutations(live, 2)), np.int32)
    by_lists = np.full(len(pairs), rounds._UNPRICED)
    rounds._price_within(rounds.new_state(trigraph, no_matrix(), random_state(1)), pairs, by_lists, 99, Budget.start())
    reddest = live[np.argsort(-trigraph.red_degrees[live])]

    triples = [(cost >> 60, cost >> 30 & 2**30 - 1, cost % 2**30 - 2**29 + red_edges) for cost in by_lists.tolist()]
    assert triples == [papers_cost(graph, parts, *pair) for pair in pairs.tolist()]
    assert costs_by_matrix(trigraph, matrix_of(trigraph), reddest, pairs).tolist() == by_lists.tolist()


@pytest.mark.parametrize("uses_matrix", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_the_census_and_the_matrix_follow_the_contractions(seed, uses_matrix):
    trigraph = new_trigraph(Graph.from_networkx(nx.gnm_random_graph(150, 20 + 20 * seed, seed)).adjacency)
    state = rounds.new_state(trigraph, matrix_of(trigraph) if uses_matrix else no_matrix(), random_state(1))
    while state.live_count[0]:
        rounds.play_round(state, 100, 7, Budget.start())
        assert sorted(state.live[: state.live_count[0]]) == with_edges(trigraph).tolist()
        assert state.places[state.live[: state.live_count[0]]].tolist() == list(range(state.live_count[0]))
        assert state.census.highest[0] == trigraph.red_degrees.max()
        assert (state.census.counts == np.bincount(trigraph.red_degrees, minlength=151)).all()
        assert not uses_matrix or (state.matrix == matrix_of(trigraph)).all()


def test_half_of_the_sample_are_second_neighbours():
    trigraph = new_trigraph(Graph.from_networkx(nx.circulant_graph(1000, [1, 7, 50, 130, 311])).adjacency)
    pairs = rounds._sample(rounds.new_state(trigraph, no_matrix(), random_state(1)), 20_000)
    distances = nx.shortest_path_length(nx.circulant_graph(1000, [1, 7, 50, 130, 311]), 0)
    counts = Counter(distances[offset] for offset in ((pairs[:, 0] - pairs[:, 1]) % 1000).tolist())
    # A tenth of the second steps lead back, and give the first neighbour instead.
    assert set(counts) == {1, 2}
    assert counts[2] / 20_000 == pytest.approx(0.45, abs=0.02)


def test_pairs_that_tie_are_contracted_beyond_min_pairs():
    trigraph = new_trigraph(Graph(2000, np.arange(2000).reshape(-1, 2)).adjacency)
    rounds.play_round(rounds.new_state(trigraph, no_matrix(), random_state(1)), 10_000, 1, Budget.start())
    assert len(Contractions.made_in(trigraph).peaks) > 990


@pytest.mark.parametrize(
    ("size", "min_pairs", "expected"),
    [(40_000, 29, 50_000), (40_000, 30, 40_000), (40_000, 70, 40_000), (40_000, 71, 32_000), (40_000, 500, 10_000)],
)
def test_the_sample_size_follows_min_pairs(size, min_pairs, expected):
    assert next_sample_size(size, min_pairs) == expected


def test_the_fewer_the_steps_the_more_pairs_a_round_takes_until_it_gives_up(monkeypatch):
    graph, asked = Graph.from_networkx(nx.grid_2d_graph(100, 200)), []
    monkeypatch.setattr(schedule, "play_round", lambda *given: asked.append(given[2]) or rounds.play_round(*given))

    def play(steps):
        asked.clear()
        trigraph = new_trigraph(graph.adjacency)
        list(play_rounds(trigraph, False, random_state(1), Pace(Budget.start(), steps), 1))
        return asked[1:2], trigraph.degrees.any()

    (ample, is_left), (tight, _) = play(10**9), play(2 * 10**7)
    assert not is_left
    assert tight[0] > 8 * ample[0]
    assert play(10**6) == ([], True)


@pytest.mark.parametrize("spec", ["red-alert:mode=lists", "red-alert:mode=matrix", "red-alert:steps=1", "total-degree"])
@pytest.mark.parametrize("seed", range(20))
def test_the_stated_width_is_the_sequences(seed, spec):
    graph = random_graph(seed, 20)
    result = solve("twinwidth", Instance(graph), spec, seed)
    assert result.value in (None, sequence_width(as_networkx(graph), result.solution.tolist()))
    assert result.value is not None or "steps" in spec


@pytest.mark.parametrize("seed", range(20))
def test_total_degree_takes_the_two_least_degrees(seed):
    graph = as_networkx(random_graph(seed, 14))
    parts = {vertex: {vertex} for vertex in graph}
    for pair in solve("twinwidth", Instance(Graph.from_networkx(graph)), "total-degree", seed).solution.tolist():
        degrees = Counter(one for one, _ in coloured_edges(graph, parts))
        assert sorted(degrees[vertex] for vertex in pair) == (sorted(degrees.values())[:2] or [0, 0])
        parts = merged(parts, *pair)


def test_the_balanced_scheme_replaces_a_worse_result():
    """Too few steps for the main loop leave it to total-degree, which turns all of the hub's edges red."""
    legs = nx.Graph([edge for leg in range(1, 20_001) for edge in ((0, leg), (leg, -leg))])
    instance = Instance(Graph.from_networkx(legs))
    first, second = variant("twinwidth", "red-alert:steps=20000000").run(instance, 1, Budget.start())
    assert first.value > second.value == checked_width(instance, solve("twinwidth", instance, "balanced").solution)


def test_one_stall_does_not_end_the_main_loop():
    class Stalling(Pace):
        def steps_left(self, share=1):
            """After the first round it seems that too few more will fit."""
            return 30 * self.spent if next(calls) == 1 else 10**12

    calls, count = itertools.count(), 400_000
    trigraph = new_trigraph(Graph(count, [(vertex, vertex + 1) for vertex in range(count - 1)]).adjacency)
    played = play_rounds(trigraph, False, random_state(1), Stalling(Budget.start(), 1), 1)
    assert len(list(itertools.islice(played, 4))) == 4
