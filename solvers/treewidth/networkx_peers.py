"""Two peers: networkx's heuristics, entered like our own. Their times include converting the graph and the answer."""

from collections.abc import Iterator

from solvers.budget import Budget
from solvers.contract import Parameters, Progress, solver
from solvers.decomposition import TreeDecomposition
from solvers.graph import Graph
from solvers.instance import Instance
from solvers.libraries.foreign_calls import in_a_thread


@solver("treewidth", "networkx-min-degree", library="networkx")
def networkx_min_degree(
    instance: Instance, parameters: Parameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """A peer: networkx's treewidth_min_degree."""
    return _by_networkx(instance.graph, "treewidth_min_degree", budget)


@solver("treewidth", "networkx-min-fill", library="networkx")
def networkx_min_fill(
    instance: Instance, parameters: Parameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """A peer: networkx's treewidth_min_fill_in."""
    return _by_networkx(instance.graph, "treewidth_min_fill_in", budget)


def _by_networkx(graph: Graph, heuristic: str, budget: Budget) -> Iterator[Progress[TreeDecomposition]]:
    # Not in the thread: an import that is interrupted cannot be repeated.
    import networkx as nx

    def decompose() -> TreeDecomposition:
        copy = nx.empty_graph(graph.vertex_count)
        copy.add_edges_from(graph.edges().tolist())
        _, tree = getattr(nx.approximation, heuristic)(copy)
        numbers = {bag: number for number, bag in enumerate(tree)}
        return TreeDecomposition.from_bags(list(numbers), [(numbers[bag], numbers[other]) for bag, other in tree.edges])

    if decomposition := in_a_thread(decompose, budget):
        yield Progress(decomposition, decomposition.width)
