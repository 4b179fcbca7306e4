"""RTW: Tamaki's "A contraction-recursive algorithm for treewidth" (2023).

To narrow a decomposition by one, it recurses on contractions by single edges, and feeds their decompositions to a
heuristic PID. Where that is impossible it ends with a certificate: a contraction that is as wide as the graph, while
no contraction of that is. The time is exponential, and depends more on the certificate than on the graph.

It departs from the paper in these ways. Triangulations are made minimal by splitting cliques, not by Blair's method.
The optimal minimalisation and `finish` use PID's own search, not SemiPID. A search that runs out of blocks before
`finish` counts as finished, so the bound is known before the certificate is minimal.
"""

from collections.abc import Iterator

from solvers.budget import Budget
from solvers.contract import Progress, solver
from solvers.decomposition import TreeDecomposition
from solvers.instance import Instance
from solvers.runtime.pacing import PacedParameters
from solvers.treewidth.exact.driver import answers, rehearse_proofs


class RtwParameters(PacedParameters):
    jumps: bool = False
    """Beyond the paper: try contractions by many edges at once before those by one."""


@solver("treewidth", "rtw", rehearsal=rehearse_proofs)
def rtw(
    instance: Instance, parameters: RtwParameters, seed: int, budget: Budget
) -> Iterator[Progress[TreeDecomposition]]:
    """Exact: recurses on contractions, and certifies its bound with a minimal one."""
    return answers(instance.graph, lambda proof: proof.from_above(parameters.jumps), parameters.steps, seed, budget)
