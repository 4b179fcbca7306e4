import itertools

import networkx as nx
import pytest

from harness.problems.twinwidth import checked_width
from solvers.budget import Budget
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.registry import solve
from tests.support.oracles import as_networkx, merged, random_graph, red_degrees, sequence_width


@pytest.mark.parametrize("effort", [1, 3, 1000])
@pytest.mark.parametrize("seed", range(30))
def test_the_stated_width_is_the_sequences(seed, effort):
    graph = random_graph(seed, 22)
    result = solve("twinwidth", Instance(graph), f"greedy:effort={effort}", seed)
    assert result.value == sequence_width(as_networkx(graph), result.solution.tolist())


@pytest.mark.parametrize("seed", range(30))
def test_with_effort_to_spare_each_step_takes_the_cheapest_nearby_pair(seed):
    graph = as_networkx(random_graph(seed, 10))
    parts = {vertex: {vertex} for vertex in graph}

    def cost(kept, dropped):
        before, after = red_degrees(graph, parts), red_degrees(graph, merged(parts, kept, dropped))
        return max(after[name] for name in after if name == kept or after[name] > before[name]), after[kept]

    sequence = solve("twinwidth", Instance(Graph.from_networkx(graph)), "greedy:effort=1000000", seed).solution
    for pair in sequence.tolist():
        quotient = nx.empty_graph(parts)
        quotient.add_edges_from(
            (one, two) for one, two in itertools.combinations(parts, 2) if nx.cut_size(graph, parts[one], parts[two])
        )
        assert cost(*pair) == min((cost(*near) for near in nx.power(quotient, 2).edges), default=(0, 0))
        parts = merged(parts, *pair)


@pytest.mark.parametrize("seed", range(5))
def test_a_cograph_gets_width_zero_and_auto_proves_it(seed):
    instance = Instance(Graph.from_networkx(nx.random_cograph(4, seed)))
    result = solve("twinwidth", instance, "auto")
    assert checked_width(instance, result.solution) == result.bound == 0


def test_a_spent_budget_still_gives_a_whole_sequence_and_claims_no_width():
    graph = nx.petersen_graph()
    result = solve("twinwidth", Instance(Graph.from_networkx(graph)), "greedy", budget=Budget.start(0))
    assert len(result.solution) == 9
    assert sequence_width(graph, result.solution.tolist()) >= 4
    assert result.value is None
