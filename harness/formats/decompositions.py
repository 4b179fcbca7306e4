"""PACE `.td` files. A comment `c ROOT_NICE_TREE i` names the bag at which dynamic programs finish."""

import re

import numpy as np

from harness.formats.lines import format_lines, format_table
from harness.formats.records import UNTAGGED, Records, read_records
from harness.formats.text import Text
from solvers.arrays import Int64Array
from solvers.decomposition import TreeDecomposition

_HEADER = "s td BAGS LARGEST_BAG VERTICES"
_ROOT = re.compile(rb"^[ \t]*c[ \t]+ROOT_NICE_TREE[ \t]+(\d{1,18})\b", re.MULTILINE | re.IGNORECASE)


def read_decomposition(text: Text, vertex_count: int) -> TreeDecomposition:
    records = read_records(text)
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
    offsets, vertices = _members(records, bag_rows, vertex_count)
    if (largest := np.diff(offsets).max(initial=0)) != largest_bag:
        raise records.error(0, f"the header says that the largest bag has {largest_bag} vertices, but it has {largest}")
    edges = records.table(edge_rows, "BAG BAG", 2)
    records.require_within(edge_rows, edges, 1, bag_count, "bag")

    named = _ROOT.search(text.data)
    root = int(named[1]) - 1 if named and 1 <= int(named[1]) <= bag_count else 0
    return TreeDecomposition(offsets, vertices - 1, edges - 1, root)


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


def _in_order_of_number(records: Records, rows: Int64Array, bag_count: int) -> Int64Array:
    for row in rows[records.lengths(rows) == 0][:1]:
        raise records.error(row, "a bag without a number")
    numbers = records.columns.numbers[records.columns.offsets[rows]]
    records.require_within(rows, numbers, 1, bag_count, "bag")
    order = np.argsort(numbers, kind="stable")
    for index in order[1:][np.diff(numbers[order]) == 0][:1]:
        raise records.error(rows[index], f"bag {numbers[index]} is listed twice")
    if len(rows) != bag_count:
        raise records.error(0, f"the header declares {bag_count} bags, but the file has {len(rows)}")
    return rows[order]


def _members(records: Records, rows: Int64Array, vertex_count: int) -> tuple[Int64Array, Int64Array]:
    """The bags' offsets and vertices. A bag is a set, so a vertex that it lists twice counts once."""
    sizes = records.lengths(rows) - 1
    bags = np.repeat(np.arange(len(rows)), sizes)
    shifts = records.columns.offsets[rows] + 1 - (np.cumsum(sizes) - sizes)
    vertices = records.columns.numbers[np.arange(len(bags)) + shifts[bags]]
    records.require_within(rows[bags], vertices, 1, vertex_count, "vertex")
    distinct = np.sort(np.unique(bags * vertex_count + vertices, return_index=True)[1])
    return np.searchsorted(bags[distinct], np.arange(len(rows) + 1)), vertices[distinct]
