"""Graphs as other programs write them. Vertices count from 1."""

import io

import networkx as nx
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
    pairs = [*graph.edges, *((vertex, vertex) for vertex in nx.isolates(graph))]
    return lines(f"{u + shift}{separator}{v + shift}" for u, v in pairs)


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
