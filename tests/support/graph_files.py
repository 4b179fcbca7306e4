"""Graphs as other programs write them. Vertices count from 1."""

import io

import networkx as nx
import numpy as np
import scipy.io


def lines(rows):
    return "".join(f"{row}\n" for row in rows)


def pace(graph):
    return lines([f"p tw {len(graph)} {graph.size()}", *(f"{u} {v}" for u, v in graph.edges)])


def dimacs(graph):
    return lines([f"p edge {len(graph)} {graph.size()}", *(f"e {u} {v}" for u, v in graph.edges)])


def metis(graph):
    return lines([f"{len(graph)} {graph.size()}", *(" ".join(map(str, graph[vertex])) for vertex in sorted(graph))])


def weighted_metis(graph):
    rows = (" ".join([f"{vertex} 9", *(f"{other} 5" for other in graph[vertex])]) for vertex in sorted(graph))
    return lines([f"{len(graph)} {graph.size()} 011 2", *rows])


def matrix_market(graph, dense=False, **options):
    stream, matrix = io.BytesIO(), nx.to_scipy_sparse_array(graph, sorted(graph)) * 0.5
    scipy.io.mmwrite(stream, matrix.toarray() if dense else matrix, **options)
    return stream.getvalue().decode()


def edge_list(graph, separator=" ", shift=0):
    """An isolated vertex gets a loop."""
    return lines(f"{u + shift}{separator}{v + shift}" for u, v in with_loops(graph))


def adjacency_list(graph, colon=""):
    return lines(" ".join([f"{vertex}{colon}", *map(str, graph[vertex])]) for vertex in sorted(graph))


def lad(graph):
    rows = (" ".join(map(str, [len(graph[one]), *(other - 1 for other in graph[one])])) for one in sorted(graph))
    return lines([len(graph), *rows])


def matrix(graph):
    return lines(" ".join(map(str, row)) for row in nx.to_numpy_array(graph, sorted(graph), int))


def binary_dimacs(graph):
    preamble = f"c made by a test\np edge {len(graph)} {graph.size()}\n"
    entries = nx.to_numpy_array(graph, sorted(graph), bool)
    rows = (np.packbits(row[: index + 1]).tobytes() for index, row in enumerate(entries))
    return f"{len(preamble)}\n{preamble}".encode() + b"".join(rows)


def steinlib(graph):
    edges = (f"E {u} {v} 1.5" for u, v in graph.edges)
    return lines(["SECTION Graph", f"Nodes {len(graph)}", f"Edges {graph.size()}", *edges, "END", "EOF"])


def cnf(graph, weight=""):
    header = f"p {'w' * bool(weight)}cnf {len(graph)} {graph.size()}"
    return lines([header, *(f"{weight}{u} -{v} 0" for u, v in graph.edges)])


def uai(graph):
    scopes, tables = [f"2 {u - 1} {v - 1}" for u, v in graph.edges], ["4\n0.1 0.2 1e-05 0.4"] * graph.size()
    return lines(["MARKOV", len(graph), " ".join("2" * len(graph)), graph.size(), *scopes, *tables])


def with_loops(graph):
    return [*graph.edges, *((vertex, vertex) for vertex in nx.isolates(graph))]


MORE_WRITERS = {
    "gml": lambda graph: lines(nx.generate_gml(graph)),
    "gexf": lambda graph: lines(nx.generate_gexf(graph)),
    "pajek": lambda graph: lines(nx.generate_pajek(graph)),
    "dot": lambda graph: lines(["graph G {", *graph, *(f"{u} -- {v} [len=1.5];" for u, v in graph.edges), "}"]),
    "sif": lambda graph: lines([*(f"{u} pp {v}" for u, v in graph.edges), *nx.isolates(graph)]),
    "konect": lambda graph: "% sym unweighted\n" + edge_list(graph),
    "house of graphs": lambda graph: adjacency_list(graph, ":"),
    "networkx's adjacency list": lambda graph: "#x.py\n# GMT Mon\n# \n" + lines(nx.generate_adjlist(graph)),
    "lad": lad,
    "matrix": matrix,
    "labelled matrix": lambda graph: nx.to_pandas_adjacency(graph).to_csv(),
    "binary dimacs": binary_dimacs,
    "steinlib": steinlib,
    "facts": lambda graph: lines([f"node(1..{len(graph)}).", *(f"edge({u},{v})." for u, v in graph.edges)]),
    "cnf": cnf,
    "wcnf": lambda graph: cnf(graph, "7 "),
    "uai": uai,
    "pace 2025": lambda graph: pace(graph).replace("p tw", "p hs"),
    "hyperbench": lambda graph: ",\n".join(f"e{u}_{v}({u},{v})" for u, v in with_loops(graph)) + ".\n",
}
WRITERS = {
    "pace": pace,
    "dimacs": dimacs,
    "metis": metis,
    "weighted metis": weighted_metis,
    "symmetric matrix": lambda graph: matrix_market(graph, symmetry="symmetric"),
    "general matrix": lambda graph: matrix_market(graph, symmetry="general"),
    "dense matrix": lambda graph: matrix_market(graph, dense=True, symmetry="general"),
    "dense symmetric matrix": lambda graph: matrix_market(graph, dense=True, symmetry="symmetric"),
    "graphml": lambda graph: lines(nx.generate_graphml(graph)),
    "graph6": lambda graph: nx.to_graph6_bytes(graph, header=False).decode(),
    "sparse6": lambda graph: nx.to_sparse6_bytes(graph, header=False).decode(),
    "edges": edge_list,
    "edges from 0": lambda graph: edge_list(graph, "\t", -1),
    "csv": lambda graph: "source,target\n" + edge_list(graph, ","),
}
