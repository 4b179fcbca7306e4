"""Tree decompositions, in PACE's `.td` format and in INDDGO's.

A comment `c ROOT_NICE_TREE i` names the bag at which dynamic programs finish.
"""

import re

import numpy as np

from harness.formats.solutions.shortfalls import wrong_line_count
from harness.formats.text.files import Text
from harness.formats.text.number_records import UNTAGGED, Records, read_records
from harness.formats.text.number_writer import format_lines, format_table
from solvers.compiler.arrays import Int64Array
from solvers.decomposition import TreeDecomposition

_HEADER = "s td BAGS LARGEST_BAG VERTICES"
_INDDGO_HEADER = "p treed BAGS EDGES"
_ROOT = re.compile(rb"^[ \t]*c[ \t]+ROOT_NICE_TREE[ \t]+(\d{1,18})\b", re.MULTILINE | re.IGNORECASE)


def read_decomposition(text: Text, vertex_count: int) -> TreeDecomposition:
    records = read_records(text)
    is_inddgo = len(records) > 0 and [word.lower() for word in records.words(0)[:2]] == ["p", "treed"]
    offsets, vertices, edge_rows = (_inddgo_bags if is_inddgo else _pace_bags)(records, vertex_count)
    bag_count = len(offsets) - 1
    edges = records.table(edge_rows, "e BAG BAG" if is_inddgo else "BAG BAG", 2)
    records.require_within(edge_rows, edges, 1, bag_count, "bag")

    named = _ROOT.search(text.data)
    root = int(named[1]) - 1 if named and 1 <= int(named[1]) <= bag_count else 0
    return TreeDecomposition(offsets, vertices - 1, edges - 1, root)


def _pace_bags(records: Records, vertex_count: int) -> tuple[Int64Array, Int64Array, Int64Array]:
    """Return the bags' offsets and vertices, and the rows of the tree's edges."""
    word, header = records.header("s", _HEADER)
    if word != "td" or len(header) != 3:
        raise records.error(0, f"expected the header '{_HEADER}'")
    bag_count, largest_bag, declared_vertices = header
    if declared_vertices != vertex_count:
        raise records.error(0, f"this is for a graph of {declared_vertices} vertices, but the graph has {vertex_count}")
    records.allow_only("s", "b", UNTAGGED)

    bag_rows, edge_rows = records.tagged("b"), records.tagged(UNTAGGED)
    if len(bag_rows) and len(edge_rows) and edge_rows[0] < bag_rows[-1]:
        raise records.error(edge_rows[0], "a tree edge before the last bag")
    bag_rows = _in_order_of_number(records, bag_rows, bag_count)
    offsets, vertices = _members(records, bag_rows, vertex_count, leading=1)
    if (largest := np.diff(offsets).max(initial=0)) != largest_bag:
        raise records.error(0, f"the header says that the largest bag has {largest_bag} vertices, but it has {largest}")
    return offsets, vertices, edge_rows


def _inddgo_bags(records: Records, vertex_count: int) -> tuple[Int64Array, Int64Array, Int64Array]:
    _, header = records.header("p", _INDDGO_HEADER)
    if len(header) != 2:
        raise records.error(0, f"expected the header '{_INDDGO_HEADER}'")
    records.allow_only("p", "b", "e")
    bag_rows, edge_rows = _in_order_of_number(records, records.tagged("b"), header[0]), records.tagged("e")
    _require_declared(records, edge_rows, header[1], "edges")
    lengths = records.lengths(bag_rows)
    sizes = records.columns.numbers[records.columns.offsets[bag_rows] + (lengths > 1)]
    for row in bag_rows[sizes != lengths - 2][:1]:
        raise records.error(row, "expected 'B NUMBER SIZE' and then that many vertices")
    return *_members(records, bag_rows, vertex_count, leading=2), edge_rows


def write_decomposition(decomposition: TreeDecomposition, vertex_count: int) -> bytes:
    offsets, vertices = decomposition.bags
    bag_count = decomposition.bag_count
    numbers = np.insert(vertices, offsets[:-1], np.arange(bag_count)) + 1
    return (
        f"s td {bag_count} {decomposition.width + 1} {vertex_count}\n".encode()
        + format_lines(offsets + np.arange(bag_count + 1), numbers, b"b ")
        + format_table(decomposition.edges + 1)
        + (f"c ROOT_NICE_TREE {decomposition.root + 1}\n".encode() if decomposition.root else b"")
    )


def for_simple_readers(decomposition: TreeDecomposition) -> TreeDecomposition:
    """Adapt to readers such as cotengra's, which take no comment about the root and no tree without an edge."""
    if decomposition.bag_count == 1:
        return TreeDecomposition.from_bags([decomposition.bag(0), decomposition.bag(0)[:1]], [(0, 1)])
    return TreeDecomposition(*decomposition.bags, decomposition.edges)


def write_inddgo_decomposition(decomposition: TreeDecomposition) -> bytes:
    offsets, vertices = decomposition.bags
    bag_count = decomposition.bag_count
    leading = np.column_stack((np.arange(bag_count) + 1, np.diff(offsets))).ravel()
    numbers = np.insert(vertices + 1, np.repeat(offsets[:-1], 2), leading)
    return (
        f"p treed {bag_count} {len(decomposition.edges)}\n".encode()
        + format_table(decomposition.edges + 1, b"e ")
        + format_lines(offsets + 2 * np.arange(bag_count + 1), numbers, b"B ")
    )


def _in_order_of_number(records: Records, rows: Int64Array, bag_count: int) -> Int64Array:
    for row in rows[records.lengths(rows) == 0][:1]:
        raise records.error(row, "a bag without a number")
    numbers = records.columns.numbers[records.columns.offsets[rows]]
    records.require_within(rows, numbers, 1, bag_count, "bag")
    order = np.argsort(numbers, kind="stable")
    for index in order[1:][np.diff(numbers[order]) == 0][:1]:
        raise records.error(rows[index], f"bag {numbers[index]} is listed twice")
    _require_declared(records, rows, bag_count, "bags")
    return rows[order]


def _require_declared(records: Records, rows: Int64Array, declared: int, what: str) -> None:
    if len(rows) != declared:
        cause = f"the header declares {declared} {what}, but the file has {len(rows)}"
        raise wrong_line_count(records.text, len(rows), declared, cause, records.text.line_of(records.position(0)))


def _members(records: Records, rows: Int64Array, vertex_count: int, leading: int) -> tuple[Int64Array, Int64Array]:
    """Return the bags' offsets and vertices. A bag is a set, so a vertex that it lists twice counts once."""
    sizes = records.lengths(rows) - leading
    bags = np.repeat(np.arange(len(rows)), sizes)
    shifts = records.columns.offsets[rows] + leading - (np.cumsum(sizes) - sizes)
    vertices = records.columns.numbers[np.arange(len(bags)) + shifts[bags]]
    records.require_within(rows[bags], vertices, 1, vertex_count, "vertex")
    distinct = np.sort(np.unique(bags * vertex_count + vertices, return_index=True)[1])
    return np.searchsorted(bags[distinct], np.arange(len(rows) + 1)), vertices[distinct]
