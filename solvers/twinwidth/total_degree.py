"""RedAlert's totDegAlert (Bonnet and Duron, section 6): contract the two vertices of least total degree."""

from collections.abc import Iterator

from solvers.budget import Budget, expired
from solvers.compiler.decorators import kernel, step
from solvers.contract import Parameters, Progress, solver
from solvers.instance import Instance
from solvers.kernels.heap import Heap, discard, heap_size, new_heap, pop_least, set_key
from solvers.kernels.randomness import RandomState, random_below, random_state, scramble
from solvers.twinwidth.balanced import finished
from solvers.twinwidth.model.trigraph import ContractionSequence, Trigraph, arcs_of, contract, head_of, new_trigraph

_STEPS_PER_ARC = 20  # A rough cost in steps of contracting an arc and updating the heap.


@solver("twinwidth", "total-degree")
def total_degree(
    instance: Instance, parameters: Parameters, seed: int, budget: Budget
) -> Iterator[Progress[ContractionSequence]]:
    """Contracts the two vertices with the fewest edges, wherever they are."""
    trigraph = new_trigraph(instance.graph.adjacency)
    contract_by_total_degree(trigraph, 2**62, random_state(seed), budget)
    yield finished(trigraph)


@kernel
def contract_by_total_degree(trigraph: Trigraph, most_steps: int, random: RandomState, budget: Budget) -> None:
    """Contract until no edge is left or the time or the steps run out."""
    heap, salt, steps = new_heap(len(trigraph.degrees)), random_below(random, 1 << 30) << 32, 0
    for vertex in range(len(trigraph.degrees)):
        if vertex % 1024 == 0 and expired(budget):
            return
        _schedule(heap, trigraph, vertex, salt)
    while heap_size(heap) and steps < most_steps and not expired(budget):
        kept, dropped = pop_least(heap), pop_least(heap)
        steps += _STEPS_PER_ARC * (trigraph.degrees[kept] + trigraph.degrees[dropped])
        contract(trigraph, kept, dropped)
        _schedule(heap, trigraph, kept, salt)
        for arc in arcs_of(trigraph, kept):
            head = head_of(trigraph, arc)
            if heap.keys[heap.slots[head]] != trigraph.degrees[head]:
                _schedule(heap, trigraph, head, salt)


@step
def _schedule(heap: Heap, trigraph: Trigraph, vertex: int, salt: int) -> None:
    if trigraph.degrees[vertex]:
        set_key(heap, vertex, trigraph.degrees[vertex], scramble(salt + vertex))
    else:
        discard(heap, vertex)
