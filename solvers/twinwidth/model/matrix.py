"""A trigraph's adjacency matrix as bit sets, kept beside its lists to compare the vertices of a dense one quickly."""

import numpy as np

from solvers.compiler.arrays import WordArray
from solvers.compiler.decorators import kernel, step
from solvers.twinwidth.model.trigraph import BLACK, Trigraph, arcs_of, colour_of, head_of

Matrix = WordArray
"""`matrix[layer, word, vertex]` is a word of the vertex's neighbours, or of its black ones."""

ALL, BLACK_ONLY = range(2)  # The layers of a matrix.


def no_matrix() -> Matrix:
    return np.zeros((2, 0, 0), np.uint64)


def matrix_of(trigraph: Trigraph) -> Matrix:
    count = len(trigraph.starts)
    matrix = np.zeros((2, (count + 63) // 64, count), np.uint64)
    _fill(matrix, trigraph)
    return matrix


@kernel
def _fill(matrix: Matrix, trigraph: Trigraph) -> None:
    for vertex in range(len(trigraph.starts)):
        for arc in arcs_of(trigraph, vertex):
            _set(matrix, head_of(trigraph, arc), vertex, True, colour_of(trigraph, arc) == BLACK)


@step
def has_entry(matrix: Matrix, layer: int, vertex: int, other: int) -> bool:
    return bool(matrix[layer, other >> 6, vertex] >> np.uint64(other & 63) & np.uint64(1))


@step
def follow_contraction(matrix: Matrix, trigraph: Trigraph, kept: int, dropped: int) -> None:
    """Update the matrix after the pair has been contracted in the trigraph."""
    if matrix.shape[1]:
        for word in range(matrix.shape[1]):
            matrix[ALL, word, kept] |= matrix[ALL, word, dropped]
            matrix[BLACK_ONLY, word, kept] &= matrix[BLACK_ONLY, word, dropped]
            matrix[ALL, word, dropped] = matrix[BLACK_ONLY, word, dropped] = 0
        _set(matrix, kept, kept, False, False)
        _set(matrix, kept, dropped, False, False)
        for arc in arcs_of(trigraph, kept):
            _set(matrix, head_of(trigraph, arc), dropped, False, False)
            _set(matrix, head_of(trigraph, arc), kept, True, colour_of(trigraph, arc) == BLACK)


@step
def _set(matrix: Matrix, vertex: int, other: int, is_edge: bool, is_black: bool) -> None:
    word, shift = other >> 6, np.uint64(other & 63)
    others = ~(np.uint64(1) << shift)
    matrix[ALL, word, vertex] = matrix[ALL, word, vertex] & others | np.uint64(is_edge) << shift
    matrix[BLACK_ONLY, word, vertex] = matrix[BLACK_ONLY, word, vertex] & others | np.uint64(is_black) << shift
