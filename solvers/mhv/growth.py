"""Growth-MHV (Zhang and Li 2015), as algorithm 1 of Carpentier, Jooken and Goedgebeur states it.

Among the vertices of the most urgent label it takes one of highest degree (Lewis, Thiruvady and Morgan 2019), and
breaks further ties at random. It takes O((n + m) log n): the labels L_H and L_U matter only while there is no
P-vertex, and then they follow from a vertex's own neighbours, so nothing is relabelled at a distance.
"""

from collections.abc import Iterator
from typing import NamedTuple

from solvers.budget import Budget, expired
from solvers.compiler.arrays import Int32Array
from solvers.compiler.decorators import kernel, step
from solvers.contract import Progress, solver
from solvers.graph import Adjacency, arcs, degree
from solvers.instance import FREE, Instance
from solvers.kernels.heap import Heap, discard, heap_size, least, new_heap, set_key
from solvers.kernels.randomness import RandomState, random_below, random_permutation, random_state
from solvers.mhv.model.precoloured import MIXED, NO_COLOUR, Colouring, Precoloured, allows, combine, precoloured
from solvers.mhv.reduction.parts import MhvParameters, reducible

# The labels that call for action, the most urgent first.
P, L_H, L_U, L_F = range(4)


class Growth(NamedTuple):
    """`seen[v]` combines the colours of v's neighbours. The agenda holds the P-vertices and the free ones."""

    graph: Adjacency
    colours: Int32Array
    seen: Int32Array
    ranks: Int32Array
    agenda: Heap


@solver("mhv", "growth")
@reducible(anytime=False)
def growth(instance: Instance, parameters: MhvParameters, seed: int, budget: Budget) -> Iterator[Progress[Colouring]]:
    """Grows colours outwards from the vertices that can still become happy."""
    problem = precoloured(instance)
    colours, happy = _grow(problem, random_state(seed), budget)
    if happy >= 0:
        yield Progress(problem.palette[colours], happy)


@kernel
def _grow(problem: Precoloured, random: RandomState, budget: Budget) -> tuple[Int32Array, int]:
    """Return the colouring and its number of happy vertices, which is -1 if the budget ran out."""
    count = len(problem.fixed)
    # A vertex's own colour may count among those it sees: a coloured vertex is compared with that colour anyway.
    seen = problem.demands.copy()
    state = Growth(problem.graph, problem.fixed.copy(), seen, random_permutation(random, count), new_heap(count))
    for vertex in range(count):
        _schedule(state, vertex)

    rounds = 0
    while heap_size(state.agenda):
        rounds += 1
        if rounds % 1024 == 0 and expired(budget):
            return state.colours, -1
        vertex = least(state.agenda)
        if state.colours[vertex] != FREE:
            _colour_neighbours(state, vertex)
        elif seen[vertex] in (NO_COLOUR, MIXED):
            _colour(state, vertex, _colour_of_a_neighbour(state, vertex, len(problem.palette), random))
        else:
            _colour(state, vertex, seen[vertex])
            _colour_neighbours(state, vertex)

    happy = 0
    for vertex in range(count):
        happy += allows(seen[vertex], state.colours[vertex])
    return state.colours, happy


@step
def _schedule(state: Growth, vertex: int) -> None:
    """Queue the vertex by its label. An H-vertex passes for a P-vertex, as its turn then finds nothing to colour."""
    seen = state.seen[vertex]
    if state.colours[vertex] == FREE:
        label = L_F if seen == NO_COLOUR else L_U if seen == MIXED else L_H
    elif allows(seen, state.colours[vertex]):
        label = P
    else:
        discard(state.agenda, vertex)
        return
    set_key(state.agenda, vertex, (label << 32) - degree(state.graph, vertex), state.ranks[vertex])


@step
def _colour(state: Growth, vertex: int, colour: int) -> None:
    state.colours[vertex] = colour
    state.seen[vertex] = combine(state.seen[vertex], colour)
    _schedule(state, vertex)
    for arc in arcs(state.graph, vertex):
        neighbour = state.graph.neighbours[arc]
        seen = combine(state.seen[neighbour], colour)
        if seen != state.seen[neighbour]:
            state.seen[neighbour] = seen
            _schedule(state, neighbour)


@step
def _colour_neighbours(state: Growth, vertex: int) -> None:
    for arc in arcs(state.graph, vertex):
        if state.colours[state.graph.neighbours[arc]] == FREE:
            _colour(state, state.graph.neighbours[arc], state.colours[vertex])
    discard(state.agenda, vertex)


@step
def _colour_of_a_neighbour(state: Growth, vertex: int, colour_count: int, random: RandomState) -> int:
    """Draw the colour of a random coloured neighbour, or any colour if there is none."""
    chosen, coloured = random_below(random, colour_count), 0
    for arc in arcs(state.graph, vertex):
        colour = state.colours[state.graph.neighbours[arc]]
        if colour != FREE:
            coloured += 1
            if random_below(random, coloured) == 0:
                chosen = colour
    return chosen
