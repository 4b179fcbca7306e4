"""The formats, by the names that `--input-format` takes."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from harness.formats.graphs.hypergraphs.cnf import read_cnf, read_wcnf
from harness.formats.graphs.hypergraphs.hmetis import read_hmetis
from harness.formats.graphs.hypergraphs.hyperbench import read_hyperbench
from harness.formats.graphs.hypergraphs.hypergraph import Hypergraph
from harness.formats.graphs.hypergraphs.uai import read_uai
from harness.formats.graphs.listing import Listing, Part
from harness.formats.graphs.lists.adjacency_list import lists_in, read_adjacency_list, read_lad
from harness.formats.graphs.lists.adjacency_matrix import matrix_parts, read_adjacency_matrix
from harness.formats.graphs.lists.edge_list import read_edge_list
from harness.formats.graphs.lists.konect import read_konect
from harness.formats.graphs.lists.sif import read_sif
from harness.formats.graphs.numeric.dgf import read_dgf
from harness.formats.graphs.numeric.dimacs import read_dimacs
from harness.formats.graphs.numeric.dimacs_binary import read_binary_dimacs
from harness.formats.graphs.numeric.graph6 import graph6_parts, read_graph6
from harness.formats.graphs.numeric.matrix_market import read_matrix_market
from harness.formats.graphs.numeric.metis import read_metis
from harness.formats.graphs.numeric.steinlib import read_steinlib
from harness.formats.graphs.structured.dot import read_dot
from harness.formats.graphs.structured.facts import read_facts
from harness.formats.graphs.structured.gexf import read_gexf
from harness.formats.graphs.structured.gml import read_gml
from harness.formats.graphs.structured.graphml import read_graphml
from harness.formats.graphs.structured.pajek import read_pajek
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text, ending_of
from solvers.specs import unknown


class Format(NamedTuple):
    """`parts` splits a file that lists several graphs, and may return nothing for a file that does not."""

    read: Callable[[Text, Kind | None], Listing | Hypergraph]
    endings: str
    parts: Callable[[Text], list[Part]] | None = None


FORMATS = {
    "dimacs": Format(read_dimacs, ".gr .dimacs .col .clq .mhv .wclq .mwvc .mis"),
    "dimacs-binary": Format(read_binary_dimacs, ".b"),
    "dgf": Format(read_dgf, ".dgf"),
    "steinlib": Format(read_steinlib, ".stp"),
    "graph6": Format(read_graph6, ".g6 .graph6 .s6 .sparse6", graph6_parts),
    "metis": Format(read_metis, ".graph .metis"),
    "mtx": Format(read_matrix_market, ".mtx"),
    "graphml": Format(read_graphml, ".graphml"),
    "gexf": Format(read_gexf, ".gexf"),
    "gml": Format(read_gml, ".gml"),
    "dot": Format(read_dot, ".dot .gv"),
    "pajek": Format(read_pajek, ".net .paj"),
    "facts": Format(read_facts, ".lp .asp"),
    "edges": Format(read_edge_list, ".txt .csv .tsv .edges .edgelist .el"),
    "konect": Format(read_konect, ".konect"),
    "sif": Format(read_sif, ".sif"),
    "adjlist": Format(read_adjacency_list, ".adjlist .adj .lst", lists_in),
    "lad": Format(read_lad, ".lad"),
    "matrix": Format(read_adjacency_matrix, ".mat", matrix_parts),
    "cnf": Format(read_cnf, ".cnf"),
    "wcnf": Format(read_wcnf, ".wcnf"),
    "uai": Format(read_uai, ".uai"),
    "hmetis": Format(read_hmetis, ".hgr"),
    "hyperbench": Format(read_hyperbench, ".hg .dtl"),
}
ENDINGS = {ending: name for name, entry in FORMATS.items() for ending in entry.endings.split()}
_SYNONYMS = {
    **{ending[1:]: name for ending, name in ENDINGS.items()},
    "pace": "dimacs",
    "matrix-market": "mtx",
    "adjacency-list": "adjlist",
    "adjacency-matrix": "matrix",
}


def format_named(name: str) -> str:
    if (known := _SYNONYMS.get(name.lower(), name.lower())) not in FORMATS:
        raise unknown("input format", name, FORMATS)
    return known


def format_by_ending(path: Path) -> str | None:
    return ENDINGS.get(ending_of(path))
