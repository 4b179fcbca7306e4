"""Treewidth by dynamic programming over the sets of vertices that go first. It shares no code with the solvers."""

import numba
import numpy as np


def treewidth(graph):
    """Of a `Graph` of up to about 22 vertices."""
    rows = np.zeros(graph.vertex_count, np.int64)
    for one, other in graph.edges().tolist():
        rows[one] |= 1 << other
        rows[other] |= 1 << one
    return int(_least_width(rows))


@numba.njit
def _least_width(rows):
    widths = np.full(1 << len(rows), len(rows), np.int8)
    widths[0] = -1
    for gone in range(1, len(widths)):
        for last in range(len(rows)):
            if gone >> last & 1 and widths[gone ^ 1 << last] < widths[gone]:
                seen, expanded = 1 << last, 0
                while seen & gone != expanded:
                    fresh, expanded = seen & gone & ~expanded, seen & gone
                    for vertex in range(len(rows)):
                        seen |= rows[vertex] if fresh >> vertex & 1 else 0
                later = 0
                for vertex in range(len(rows)):
                    later += (seen & ~gone) >> vertex & 1
                widths[gone] = min(widths[gone], max(widths[gone ^ 1 << last], later))
    return widths[-1]
