import threading

import networkx as nx

from solvers.budget import Budget
from solvers.graph import Graph
from solvers.registry import solve
from tests.support.oracles import precolour


def test_another_thread_can_stop_a_kernel_that_would_never_end():
    instance = precolour(Graph.from_networkx(nx.cycle_graph(300)), seed=1)
    solve("mhv", instance, "brute-force", budget=Budget.start(0))
    budget = Budget.start()
    threading.Timer(0.1, budget.stop).start()
    result = solve("mhv", instance, "brute-force", budget=budget)
    assert result.solution is not None
    assert result.bound is None


def test_a_share_ends_earlier_and_stops_with_the_whole():
    budget = Budget.start(1000)
    share = budget.share(0.25)
    assert 200 < share.seconds_left() <= 250
    budget.stop()
    assert share.spent()
