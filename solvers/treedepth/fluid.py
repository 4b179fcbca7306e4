"""Fluid (Bannach, Berndt, Schuster and Wienöbst 2020): four strategies in turn, again and again, at random.

A scored order costs O(m log n), and O(m √m) more for the fill-in. A separator strategy costs about as much for each
level of its recursion. Its components start in the order by degree, which those keep that it need not or cannot split.
What the paper leaves open is drawn anew each time: the noise, the balance, the sweeps, and what is a small component.
"""

import itertools
from collections.abc import Iterator
from random import Random
from typing import Literal, get_args

from solvers.budget import Budget
from solvers.compiler.arrays import Int32Array
from solvers.contract import Parameters, Progress, Steps, solver
from solvers.instance import Instance
from solvers.kernels.randomness import random_state
from solvers.treedepth.orders.elimination_forest import as_cell, tree_of
from solvers.treedepth.strategies.dissection import FIRST_SWEEPING, Plan, separate
from solvers.treedepth.strategies.greedy_separator import Sweeping
from solvers.treedepth.strategies.scores import score_order

Strategy = Literal["degree", "greedy-separator", "fill-in", "communities", "all"]
_PATIENCE_PER_VERTEX = 20  # The forests without a gain after which it ends. A larger graph has more orders to try.


class FluidParameters(Parameters):
    strategy: Strategy = "all"
    """A score for single vertices, a way to find separators, or all four in turn."""
    steps: Steps = None


@solver("treedepth", "fluid")
def fluid(instance: Instance, parameters: FluidParameters, seed: int, budget: Budget) -> Iterator[Progress[Int32Array]]:
    """Removes vertices of high score, or separators, from the top down; anytime."""
    count, random, chance = instance.graph.vertex_count, random_state(seed), Random(seed)
    graph = as_cell(instance.graph)
    strategies = get_args(Strategy)[:-1] if parameters.strategy == "all" else (parameters.strategy,)
    by_degree = score_order(graph, False, 0.0, random, budget)
    depth, last_gain = count + 1, 0
    for attempt, strategy in enumerate(itertools.islice(itertools.cycle(strategies), parameters.steps)):
        is_first = attempt < len(strategies)
        if strategy == "degree" and is_first:
            order = by_degree
        elif strategy in ("degree", "fill-in"):
            order = score_order(graph, strategy == "fill-in", 0.0 if is_first else chance.random() ** 2, random, budget)
        else:
            order = by_degree.copy()
            sweeping = Sweeping(chance.uniform(0.25, 0.48), chance.randint(2, 4), chance.randint(8, 30))
            restarts = 0 if strategy == "communities" else chance.randint(0, min(15 * attempt // len(strategies), 300))
            plan = Plan(strategy == "communities", FIRST_SWEEPING if is_first else sweeping, restarts)
            separate(graph, order, plan, depth, random, budget)
        tree = tree_of(graph, order)
        if tree.height < depth:
            depth, last_gain = tree.height, attempt
            yield Progress(tree.parents, depth)
        if budget.spent() or depth <= 2 or attempt - last_gain > _PATIENCE_PER_VERTEX * count:
            return
