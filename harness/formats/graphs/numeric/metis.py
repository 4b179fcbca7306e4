"""METIS: a header `n m [fmt [ncon]]`, and then a line for each vertex with its neighbours.

The digits of fmt say whether a line starts with a size, has ncon weights, and has a weight after each neighbour.
The format leaves an isolated vertex's line blank. So that stray blank lines do no harm, the lines that are not blank go
to the vertices that are someone's neighbour.
"""

import re

import numpy as np

from harness.formats.graphs.listing import Declared, Listing, require_within_caps
from harness.formats.graphs.vertex_values import Kind, values_of
from harness.formats.text.files import Line, Text
from harness.formats.text.labels import Labels
from harness.formats.text.number_records import UNTAGGED, Records, read_records
from harness.formats.text.number_writer import format_lines
from solvers.compiler.arrays import Int32Array, Int64Array
from solvers.compiler.decorators import kernel
from solvers.instance import Instance

HEADER = re.compile(rb"\s*+(\d{1,18})\s+(\d{1,18})(?:\s+([01]{1,3})(?:\s+(\d{1,9}))?)?\s*([%#].*)?$")
_FORM = "VERTICES EDGES [FORMAT [WEIGHTS]]"


def first_numbers(text: Text) -> Line | None:
    """Return the first line of numbers, below any titles."""
    return next((line for line in text.first_lines() if re.match(rb"\s*+\d+([\s;]+\d|\s*$)", line.content)), None)


def answer_each_other(rows: list[list[int]], first: int = 1) -> bool:
    """Return whether the rows list each other as neighbours, counting from `first`. Later rows may be missing."""
    inner = {(tail, head) for tail, row in enumerate(rows, first) for head in row if head < first + len(rows)}
    return len(inner) >= 4 and all(tail != head and (head, tail) in inner for tail, head in inner)


def read_metis(text: Text, kind: Kind | None) -> Listing:
    """A vertex's first weight is its weight."""
    line = first_numbers(text)
    if line is None or not (header := HEADER.match(line.content.replace(b";", b" "))):
        raise text.error_at(line.position if line else 0, f"expected the METIS header '{_FORM}'")
    count, declared = int(header[1]), int(header[2])
    require_within_caps(text, line.position, count, declared)
    has_size, has_weights, has_lengths = (digit == ord("1") for digit in (header[3] or b"").zfill(3))
    leading = has_size + has_weights * max(int(header[4] or 1), 1)

    records = read_records(text, text.after_line(line.position), has_reals=True)
    records.allow_only(UNTAGGED)
    offsets, numbers = records.columns.offsets, records.columns.numbers
    degrees, odd = np.divmod(np.diff(offsets) - leading, 1 + has_lengths)
    for row in np.flatnonzero((degrees < 0) | (odd != 0))[:1]:
        raise records.error(
            row, f"this line does not have the weights that the METIS format {header[3].decode()} asks for"
        )
    if len(records) > count:
        raise records.error(count, f"the METIS header declares {count} vertices, and this line is for one more")
    heads, row = _neighbours(offsets, numbers, leading, 1 + has_lengths, count)
    if row < len(records):
        listed = numbers[offsets[row] + leading : offsets[row + 1] : 1 + has_lengths]
        records.require_within(np.array([row]), listed[None], 1, count, "vertex")
    owners = np.arange(count) if len(records) == count else np.flatnonzero(np.bincount(heads, minlength=1))
    if len(owners) != len(records) or (leading and len(records) < count):
        cause = f"the METIS header declares {count} vertices, but only {len(records)} have a line: is it truncated?"
        raise text.error_at(line.position, cause)

    tails = np.repeat(owners.astype(np.int32), degrees)
    _require_symmetry(records, owners, tails, heads)
    is_forward, loops = tails <= heads, int((tails == heads).sum())
    edges = np.column_stack((tails[is_forward], heads[is_forward]))
    # Writers count a loop as half an edge or a whole one, and some count each edge twice.
    fits = declared in (len(heads), len(heads) // 2, (len(heads) + loops) // 2) and len(heads) > 0
    listing = Listing(Labels(range(1, count + 1)), edges, None if fits else Declared(declared, line.position))
    if kind != "weights" or not has_weights:
        return listing
    weights = records.spelt(numbers[offsets[:-1] + has_size])
    return listing._replace(values=values_of(kind, listing.vertices, owners, weights, records.error))


def write_metis(instance: Instance) -> bytes:
    graph, is_weighted = instance.graph, instance.is_weighted
    offsets, numbers = graph.adjacency.offsets, graph.adjacency.neighbours.astype(np.int64) + 1
    if is_weighted:
        offsets, numbers = offsets + np.arange(len(offsets)), np.insert(numbers, offsets[:-1], instance.weights)
    return f"{graph.vertex_count} {graph.edge_count}{' 10' * is_weighted}\n".encode() + format_lines(offsets, numbers)


def _require_symmetry(records: Records, owners: Int64Array, tails: Int32Array, heads: Int32Array) -> None:
    if _is_balanced(tails, heads):
        return
    arcs, reverse = (np.left_shift(one, 32, dtype=np.int64) | other for one, other in ((tails, heads), (heads, tails)))
    for arc in np.flatnonzero(~np.isin(reverse, arcs))[:1]:
        tail, head = tails[arc] + 1, heads[arc] + 1
        cause = (
            f"in METIS's format this is the line of vertex {tail}, which lists {head}; but {head} does not list {tail}"
        )
        raise records.error(int(np.searchsorted(owners, tails[arc])), cause)


@kernel
def _neighbours(
    offsets: Int64Array, numbers: Int64Array, leading: int, stride: int, count: int
) -> tuple[Int32Array, int]:
    """Return the neighbours, counted from 0, and the first row with one out of range, or else the number of rows."""
    heads, filled = np.empty(len(numbers), np.int32), 0
    for row in range(len(offsets) - 1):
        for index in range(offsets[row] + leading, offsets[row + 1], stride):
            if not 1 <= numbers[index] <= count:
                return heads[:filled], row
            heads[filled] = numbers[index] - 1
            filled += 1
    return heads[:filled], len(offsets) - 1


@kernel
def _is_balanced(tails: Int32Array, heads: Int32Array) -> bool:
    """Return whether the arcs' hashes add up to those of their reverses, which spares a sort."""
    balance = 0
    for arc in range(len(tails)):
        mixed = (min(tails[arc], heads[arc]) << 32 | max(tails[arc], heads[arc])) * 0x2545F4914F6CDD1D
        mixed = (mixed ^ (mixed >> 29)) * 0x2545F4914F6CDD1D
        balance += (mixed ^ (mixed >> 32)) * (int(tails[arc] < heads[arc]) - int(tails[arc] > heads[arc]))
    return balance == 0
