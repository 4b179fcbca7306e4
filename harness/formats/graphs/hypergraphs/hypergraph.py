"""A hypergraph, and its primal, incidence and dual graphs."""

from typing import NamedTuple

import numpy as np

from harness.formats.graphs.listing import Listing, Values, require_within_caps
from harness.formats.text.files import Text
from harness.formats.text.labels import Labels
from harness.formats.text.size_limits import EDGES
from harness.names import counted
from solvers.compiler.arrays import Int32Array, Int64Array

GRAPHS = ("primal", "incidence", "dual")


class Hypergraph(NamedTuple):
    """The hyperedge `owners[i]` holds the vertex `members[i]`. `nouns` are what the format calls the two."""

    vertices: Labels
    hyperedges: Labels
    owners: Int64Array
    members: Int32Array
    nouns: tuple[str, str] = ("vertex", "hyperedge")
    values: Values | None = None


def graph_in(text: Text, hypergraph: Hypergraph, graph: str) -> Listing:
    from scipy.sparse import csr_array

    vertices, hyperedges, owners, members, (vertex, hyperedge), values = hypergraph
    require_within_caps(text, None, len(vertices) + len(hyperedges) * (graph != "primal"))
    pins = csr_array((np.ones(len(owners), bool), (owners, members)), shape=(len(hyperedges), len(vertices)))
    notes = (
        f"read as the {graph} graph of {counted(len(vertices), vertex)} and {counted(len(hyperedges), hyperedge)}",
    )
    if graph == "incidence":
        holders, held = pins.nonzero()
        edges = np.column_stack((held, holders + len(vertices))).astype(np.int32)
        return Listing(_joined(vertices, hyperedges), edges, notes=notes)

    cliques = pins if graph == "primal" else pins.T.tocsr()
    sizes = np.diff(cliques.indptr).astype(float)
    if (pairs := int((sizes * (sizes - 1) / 2).sum())) > EDGES.value:
        largest = f"a {hyperedge} has {counted(int(sizes.max()), vertex)}"
        cause = largest if graph == "primal" else f"a {vertex} is in {counted(int(sizes.max()), hyperedge)}"
        advice = f"use --graph incidence, which has {pins.nnz:,}, or raise {EDGES.variable}"
        raise text.error(f"{cause}, and the {graph} graph would have up to {pairs:,} edges: {advice}")
    tails, heads = (cliques.T @ cliques).nonzero()
    edges = np.column_stack((tails[tails < heads], heads[tails < heads])).astype(np.int32)
    return (
        Listing(vertices, edges, None, values, notes) if graph == "primal" else Listing(hyperedges, edges, notes=notes)
    )


def _joined(vertices: Labels, hyperedges: Labels) -> Labels:
    """Label the incidence graph. If the vertices are numbered, the hyperedges get the numbers after theirs."""
    if isinstance(vertices.labels, range):
        return Labels(range(vertices.labels.start, vertices.labels.stop + len(hyperedges)))
    return Labels.distinct([*vertices.texts(), *hyperedges.texts()])
