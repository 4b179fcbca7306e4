"""Tells apart the formats that are just rows of labels. An edge list is the answer only where no other reading fits.

Where two readings fit, the file is refused with both. The first rows rule most out, so a large file is read once.
"""

import re
from contextlib import suppress
from typing import Literal

from harness.errors import InputError
from harness.formats.graphs.hypergraphs.cnf import HARD_CLAUSE
from harness.formats.graphs.hypergraphs.hmetis import read_hmetis
from harness.formats.graphs.lists.adjacency_list import adjacency_rows, read_lad, without_titles
from harness.formats.graphs.lists.adjacency_matrix import matrices_in
from harness.formats.graphs.lists.edge_headers import ARROWS, find_heading
from harness.formats.graphs.lists.other_tables import more_rows, refuse_other_tables
from harness.formats.graphs.lists.sif import USUAL_KINDS
from harness.formats.graphs.numeric.metis import answer_each_other
from harness.formats.text.files import Text
from harness.formats.text.row_scanner import WHITE_SPACE
from harness.formats.text.table_sample import Row, Sample, is_number, sample_of, without_total

_READINGS = {
    "edges": "an edge list",
    "adjlist": "an adjacency list",
    "matrix": "an adjacency matrix",
    "hmetis": "an hMETIS hypergraph",
    "sif": "SIF, with the kind of edge in the middle",
    "cnf": "a CNF formula",
    "wcnf": "a weighted CNF formula",
}
_NETWORKX_TITLE = re.compile(rb"#\s+GMT\s")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}([ T]\d.*)?|\d\d?:\d\d(:[\d.]+)?|\d{4}-\d\d")
_MOST_EDGE_COLUMNS = 5
"""A square of numbers that is wider than this is hardly an edge list."""


def format_of_rows(text: Text, named: str | None) -> str:
    """`named` is the format that the file's name suggests."""
    sample = sample_of(without_total(text)[0])
    if not sample.rows:
        return "edges"
    if (matrix := _as_matrix(sample, named)) == "matrix":
        return "matrix"
    kinds = {row.cells[1].lower() for row in sample.rows if row.filled > 1}
    if kinds <= USUAL_KINDS and named != "edges" and _as_sif(_full(sample.rows)) == "sif":
        return "sif"
    heading = find_heading(sample)
    rows = sample.rows[heading.first :]
    if heading.is_named or not rows:
        return "edges"
    if counted := _under_counts(sample, rows, named):
        return counted
    if named == "edges" or all(row.filled > 2 and row.cells[1] in ARROWS for row in rows):
        return "edges"
    if found := _as_formula(text, _full(rows)) or _as_adjacency_list(sample, named):
        return found
    if matrix:
        raise _either(text, "edges", "matrix")
    if _as_sif(_full(rows)) and (found := _as_sif(more_rows(sample, heading))):
        if found != "sif":
            raise _either(text, "edges", "sif")
        return found
    refuse_other_tables(sample, heading)
    return "edges"


def _full(rows: list[Row]) -> list[list[str]]:
    return [row.cells[: row.filled] for row in rows if row.filled > 1]


def _either(text: Text, one: str, other: str) -> InputError:
    choices = (f"{_READINGS[name]} (--input-format {name})" for name in (one, other))
    return text.error(f"this may be {' or '.join(choices)}: say which")


def _as_matrix(sample: Sample, named: str | None) -> Literal["matrix", "perhaps"] | None:
    width = max(len(row.cells) for row in sample.rows[-3:])
    is_packed = width == 1 and re.fullmatch("[01]{3,}", sample.rows[-1].cells[0])
    if width < 3 and named != "matrix" and not is_packed:
        return None
    try:
        matrices = list(matrices_in(sample.text))
    except InputError:
        # LAD's rows may be all 0 and 1 too, but each starts with its length.
        if all(row.cells[0] == str(row.filled - 1) for row in sample.rows[len(sample.rows) // 3 + 1 :]):
            return None
        cells = {cell for row in sample.rows[len(sample.rows) // 3 :] for cell in row.cells[1 : row.filled - 1]}
        is_binary = len(sample.rows) > 2 and width > 3 and cells <= {"0", "1", "0.0", "1.0"} and len(cells) > 1
        has_corner = not sample.rows[0].cells[0] and sample.rows[-1].cells[0] in sample.rows[0].cells[2:]
        is_sparse = width > _MOST_EDGE_COLUMNS and 2 * sum(row.cells[:2] == ["0", "0"] for row in sample.rows) > width
        is_hollow = all(row.cells[index : index + 1] == ["0"] for index, row in enumerate(sample.rows[:width]))
        is_named = named == "matrix" and width > 3 and (is_hollow or width > 2 * _MOST_EDGE_COLUMNS)
        return "matrix" if is_binary or has_corner or is_sparse or is_named else None
    first = matrices[0]
    size, is_named = len(first.vertices), named == "matrix"
    if first.has_both_labels or (first.is_binary and (size > 2 or is_named)):
        return "matrix"
    has_zeros = len(first.weights) < size * size
    if (size > 3 or (is_named and has_zeros)) and (not first.has_loops or first.is_symmetric):
        return "matrix"
    is_wide = size > _MOST_EDGE_COLUMNS
    if is_wide and (is_named or 2 * len(first.weights) < size * size):
        return "matrix"
    if is_wide or (is_named and has_zeros) or (size == 3 and not first.has_loops and first.is_symmetric):
        return "perhaps"
    return None


def _under_counts(sample: Sample, rows: list[Row], named: str | None) -> str | None:
    """Recognise LAD and hMETIS, whose first line counts the others."""
    text, first = sample.text, rows[0]
    below = [row.cells[: row.filled] for row in rows[1:]]
    if not all(cell.isdecimal() and len(cell) < 19 for row in rows for cell in row.cells[: row.filled]):
        return None
    are_pairs = {len(cells) for cells in below} <= {2}
    if first.filled == 1 and below and all(int(cells[0]) == len(cells) - 1 or len(cells) > 199 for cells in below[:-1]):
        with suppress(InputError):
            read_lad(text, None)
            return "lad"
        if len(below) > 3 and not are_pairs:
            return "lad"
    # As an edge, such a line would start far beyond every other vertex, at the very number of the rows.
    is_far = first.filled > 1 and int(first.cells[0]) > max(int(first.cells[1]) + 1, 9)
    if is_far and 0 <= text.data.count(b"\n") - int(first.cells[0]) < 1000 and is_hmetis(text, []):
        return "hmetis"
    if are_pairs:
        return None
    if first.filled == 1 and any(
        answer_each_other([list(map(int, cells)) for cells in below], start) for start in (0, 1)
    ):
        raise text.error_at(first.position, "these are lists of neighbours: add the number of edges here, as in METIS")
    if first.filled == 2 and named != "edges" and is_hmetis(text, [list(map(int, cells)) for cells in below]):
        if first.cells[0] == first.cells[1] and len({len(cells) for cells in below}) == 1:
            if any(len(set(cells)) < len(cells) for cells in below) or len({cells[-1] for cells in below}) == 1:
                return "edges"
            raise _either(text, "edges", "hmetis")
        return "hmetis"
    return None


def is_hmetis(text: Text, rows: list[list[int]]) -> bool:
    """Return whether the file fits an hMETIS header exactly, and its first `rows` are not those of damaged METIS."""
    arcs = {(tail, head) for tail, row in enumerate(rows, 1) for head in row if tail != head <= len(rows)}
    if any(len(set(row[1:])) < len(row) - 1 for row in rows):
        return False
    has_loops = any(tail in row for tail, row in enumerate(rows, 1))
    if not has_loops and 2 * sum((head, tail) in arcs for tail, head in arcs) > len(arcs):
        return False
    with suppress(InputError):
        hypergraph = read_hmetis(text, None)
        return int(hypergraph.members.max(initial=-2)) + 1 == len(hypergraph.vertices)
    return False


def _as_adjacency_list(sample: Sample, named: str | None) -> str | None:
    """Recognise an adjacency list: each vertex starts one row, and there is a row for every neighbour."""
    rows = without_titles(sample)
    # A title, or the numbers of vertices and edges, does not make the rows below it ragged.
    is_title = rows[0].filled == 1 or (rows[0].filled == 2 and all(map(str.isdecimal, rows[0].cells[:2])))
    widths = {row.filled for row in rows[is_title and len(rows) > 1 :]}
    last = sample.text.data[-1000:].rstrip().rpartition(b"\n")[2]
    widths |= {1} if len(last.split()) == 1 and sample.separator == WHITE_SPACE and last[:1] not in b"#%" else set()
    if widths == {2} or (max(widths) == 2 and not sample.text.data.endswith(b"\n")):
        return None
    if max(widths) == 2 and sample.separator != WHITE_SPACE and all(len(row.cells) == 2 for row in sample.rows):
        return None
    if (
        _NETWORKX_TITLE.search(sample.text.data, 0, sample.rows[0].position)
        and len(widths) > 1
        and b"{" not in sample.text.data
    ):
        return "adjlist"
    if len(widths) > 2 and all(row.filled > 1 and row.cells[1] == str(row.filled - 2) for row in rows[1:]):
        raise sample.text.error("its second column counts the neighbours: remove it, and this is an adjacency list")
    heads, neighbours = set[str](), set[str]()
    for _, (head, *cells) in adjacency_rows(sample):
        others = [cell for cell in cells if cell]
        if head in heads or len(set(others)) < len(others) or (len(widths) == 1 and head in others):
            return None
        heads.add(head)
        neighbours.update(others)
    if not neighbours or not (neighbours <= heads or (named == "adjlist" and len(widths) > 2)):
        return None
    if widths == {3} and named != "adjlist":
        raise _either(sample.text, "edges", "adjlist")
    return "adjlist"


def _as_formula(text: Text, full: list[list[str]]) -> str | None:
    """Recognise a formula without a header: the rows end with 0, and some have negative numbers."""
    if sum(len(cells) > 2 for cells in full) < 2 or any(cells[-1] != "0" for cells in full):
        return None
    if not any(re.fullmatch(r"-\d+", end) for cells in full for end in cells[:2]):
        return None
    if HARD_CLAUSE.search(text.data):
        return "wcnf"
    raise _either(text, "edges", "wcnf" if all(cells[0].isdecimal() for cells in full) else "cnf")


def _as_sif(full: list[list[str]]) -> Literal["sif", "perhaps"] | None:
    """Recognise SIF: the second column has a few words that no other column has."""
    if not full or any(len(cells) == 2 for cells in full) or all(cells[0] == cells[2] for cells in full):
        return None
    sources, kinds = ({cells[column] for cells in full} for column in (0, 1))
    targets = {cell for cells in full for cell in cells[2:]}
    if not kinds.isdisjoint(sources | targets) or any(map(is_number, kinds)):
        return None
    # Such as v7 beside v1, which are vertices alike.
    if len(shapes := {re.sub(r"\d+", "0", cell) for cell in kinds | sources}) == 1 and "0" in shapes.pop():
        return None
    are_weights = all(map(is_number, targets)) and not all(map(is_number, sources))
    if {kind.lower() for kind in kinds} <= USUAL_KINDS and not are_weights:
        return "sif"
    is_doubtful = sources.isdisjoint(targets) or all(map(is_number, targets))
    if are_weights or all(map(_DATE.fullmatch, targets)) or (len(kinds) >= len(targets) and is_doubtful):
        return None
    return "perhaps" if is_doubtful or "=" in kinds or 2 * len(kinds) > len(full) + 2 else "sif"
