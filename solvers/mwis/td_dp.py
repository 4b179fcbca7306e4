"""INDDGO's dynamic program over a tree decomposition (Groër, Sullivan and Weerapurage 2012, section 3).

Time and memory are linear in the number of independent sets in the bags. Unlike the original it solves every
component, and counts those sets first, so that it knows whether they fit. A child's table is added to its parent's
sets at once, as with the original's -async_tbl, and only its best sets are kept for the way back down.
"""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from solvers.budget import Budget
from solvers.compiler.arrays import Int64Array
from solvers.contract import Progress, Skipped, solver
from solvers.decomposition import TreeDecomposition
from solvers.instance import Instance
from solvers.kernels.nice_decompositions import Rooted, make_nice, root_decomposition
from solvers.mwis.dp.nice_tree import nice_tree
from solvers.mwis.dp.program import Program
from solvers.runtime.dp_parameters import DecompositionParameters, decomposition_for


class TdDpParameters(DecompositionParameters):
    free_children: bool = False
    """Keep no finished table, and find the set in a second pass without what the root's bag decides (section 3.2.1)."""
    nice: bool = False
    """Make the decomposition nice first."""
    root: Literal["given", "aspvall"] | Annotated[int, Field(ge=1)] = "given"
    """The decomposition's own root, the one that needs the least memory, or a bag's number."""

    def for_rehearsal(self) -> "TdDpParameters":
        return self.model_copy(update={"root": "given"}) if isinstance(self.root, int) else self


def _rehearse(instance: Instance, budget: Budget) -> None:
    """Run the options that the defaults leave out, so that `widthbench compile` covers them."""
    list(td_dp(instance, TdDpParameters(free_children=True, nice=True, root="aspvall"), 1, budget))


@solver("mwis", "td-dp", rehearsal=_rehearse)
def td_dp(instance: Instance, parameters: TdDpParameters, seed: int, budget: Budget) -> Iterator[Progress[Int64Array]]:
    """Dynamic programming over a tree decomposition: exact, or skipped if its tables cannot fit."""
    rooted = _rooted(instance, decomposition_for(instance, parameters, budget), parameters, budget)
    if rooted is None:
        return
    program = Program(instance, rooted, not parameters.free_children, budget)
    note = f"{program.entries} table entries, {program.estimate:.0f} estimated" if program.is_measured else None
    metrics = {"table_entries": program.entries, "estimated_entries": program.estimate} if note else None
    best = program.run()
    if best and parameters.free_children:
        value, at_root = best
        yield Progress(bound=value, note=note)
        graph, root = instance.graph, rooted.order[-1]
        is_decided = np.zeros(graph.vertex_count, bool)
        is_decided[rooted.bags.vertices[rooted.bags.offsets[root] : rooted.bags.offsets[root + 1]]] = True
        is_decided[graph.adjacency.neighbours[np.repeat(at_root, graph.degrees())]] = True
        del program
        rest = Program(instance, rooted, True, budget, is_decided).run()
        best = (value, at_root | rest[1]) if rest else None
    chosen, weight = (np.flatnonzero(best[1]), best[0]) if best else (None, None)
    yield Progress(chosen, weight, weight, note=note, metrics=metrics)


def _rooted(
    instance: Instance, decomposition: TreeDecomposition, parameters: TdDpParameters, budget: Budget
) -> Rooted | None:
    """Root the decomposition as the parameters ask, or return None if the budget runs out."""
    graph, root = instance.graph, decomposition.root
    if parameters.root == "aspvall":
        rooted = root_decomposition(graph, decomposition, budget)
        root = root if budget.spent() else Program(instance, rooted, False, budget).walk.best_root
    elif isinstance(parameters.root, int):
        if parameters.root > decomposition.bag_count:
            raise Skipped(f"there is no bag {parameters.root} to be the root: there are {decomposition.bag_count}")
        root = parameters.root - 1
    if root != decomposition.root:
        decomposition = TreeDecomposition(*decomposition.bags, decomposition.edges, root)
    if parameters.nice:
        nice = make_nice(graph, decomposition, budget)
        return nice and nice_tree(nice, budget.memory_bytes)
    rooted = root_decomposition(graph, decomposition, budget)
    return None if budget.spent() else rooted
