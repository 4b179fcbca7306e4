"""Positive-instance driven dynamic programming (Tamaki, ESA 2017), as his paper on RTW recounts it.

After splitting at safe separators, it asks for one width after another whether the widest piece has it. For that it
makes every small feasible block, so its time and memory grow with their number, which is exponential in the width.

It departs from the 2017 program in keeping small blocks and not those away from a fixed vertex, and in combining only
blocks that meet at one vertex: see `exact/blocks/combination.py`.
"""

from collections.abc import Iterator

from solvers.budget import Budget
from solvers.contract import Progress, solver
from solvers.decomposition import TreeDecomposition
from solvers.instance import Instance
from solvers.runtime.pacing import PacedParameters
from solvers.treewidth.exact.driver import answers, rehearse_proofs
from solvers.treewidth.exact.proof import Proof


@solver("treewidth", "pid", rehearsal=rehearse_proofs)
def pid(
    instance: Instance, parameters: PacedParameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """Exact: builds every feasible block for one width after another."""
    return answers(instance.graph, Proof.by_search, parameters.steps, seed, budget)
