import pytest

from solvers.budget import Budget
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.kernels.nice_decompositions import FORGET, INTRODUCE, LEAF, make_nice
from tests.support.oracles import as_networkx, is_decomposition, random_decomposition, random_graph


def replay(nice):
    """The bags and tree edges, checking on the way that each node is of its kind."""
    bags, edges, stack = [], [], []
    for kind, vertex in zip(nice.kinds, nice.vertices.tolist(), strict=True):
        children = [stack.pop() for _ in range(0 if kind == LEAF else 1 if kind in (INTRODUCE, FORGET) else 2)]
        bag = bags[children[0]] if children else frozenset()
        assert all(bags[child] == bag for child in children)
        if kind in (INTRODUCE, FORGET):
            assert (vertex in bag) == (kind == FORGET)
            bag ^= {vertex}
        edges += [(child, len(bags)) for child in children]
        stack.append(len(bags))
        bags.append(bag)
    assert [bags[node] for node in stack] == [frozenset()]
    return bags, edges


@pytest.mark.parametrize("seed", range(60))
def test_the_result_is_a_nice_decomposition_of_the_same_width_and_stays_as_it_is(seed):
    graph = random_graph(seed, 14)
    given = random_decomposition(graph, seed)
    bags, edges = replay(make_nice(graph, given, Budget.start()))
    assert is_decomposition(as_networkx(graph), bags, edges)
    assert max(map(len, bags)) - 1 == given.width

    again, _ = replay(make_nice(graph, TreeDecomposition.from_bags(bags, edges, root=len(bags) - 1), Budget.start()))
    assert sorted(map(sorted, again)) == sorted(map(sorted, bags))


@pytest.mark.parametrize(
    ("bags", "edges"),
    [
        ([[0, 1], [2]], [(0, 1)]),
        ([[0, 1]], []),
        ([[0, 1], [1, 2, 3]], [(0, 1)]),
        ([[0, 1], [1, 2]], []),
        ([[0, 1], [1, 2], [0]], [(0, 1), (1, 2)]),
        ([[0, 1, 2], [1, 1, 1, 1, 1]], [(0, 1)]),
        ([], []),
    ],
)
def test_what_does_not_decompose_the_graph_never_reaches_a_dynamic_program(bags, edges):
    with pytest.raises(ValueError, match="decomposition"):
        make_nice(Graph(3, [(0, 1), (1, 2)]), TreeDecomposition.from_bags(bags, edges), Budget.start())


def test_a_spent_budget_gives_none():
    graph = random_graph(1, 14)
    assert make_nice(graph, random_decomposition(graph, 1), Budget.start(0)) is None
