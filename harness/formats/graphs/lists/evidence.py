"""Tells apart the formats that are just rows of labels. An edge list is the answer only where no other reading fits.

Where two readings fit, the file is refused with both. The first rows rule most out, so a large file is read once.
"""

import re
from contextlib import suppress
from itertools import pairwise

from harness.errors import InputError
from harness.formats.graphs.hypergraphs.hmetis import read_hmetis
from harness.formats.graphs.lists.adjacency_list import adjacency_rows, read_lad, without_titles
from harness.formats.graphs.lists.adjacency_matrix import matrices_in
from harness.formats.graphs.lists.edge_headers import ARROWS, find_heading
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
}
_NETWORKX_TITLE = re.compile(rb"#\s+GMT\s")


def format_of_rows(text: Text, named: str | None) -> str:
    """`named` is the format that the file's name suggests."""
    sample = sample_of(without_total(text)[0])
    if not sample.rows:
        return "edges"
    if matrix := _as_matrix(sample, named):
        return matrix
    kinds = {row.cells[1].lower() for row in sample.rows if row.filled > 1}
    if kinds <= USUAL_KINDS and named != "edges" and _as_sif(sample, sample.rows):
        return "sif"
    heading = find_heading(sample)
    rows = sample.rows[heading.first :]
    if heading.is_named or not rows:
        return "edges"
    if counted := _under_counts(sample, rows, named):
        return counted
    if named == "edges" or all(row.filled > 2 and row.cells[1] in ARROWS for row in rows):
        return "edges"
    if found := _as_adjacency_list(sample, named) or _as_sif(sample, rows):
        return found
    _refuse_other_tables(sample, [row.cells[heading.layout.first : row.filled] for row in rows], heading.first > 0)
    return "edges"


def _either(text: Text, one: str, other: str) -> InputError:
    choices = (f"{_READINGS[name]} (--input-format {name})" for name in (one, other))
    return text.error(f"this may be {' or '.join(choices)}: say which")


def _as_matrix(sample: Sample, named: str | None) -> str | None:
    width = max(len(row.cells) for row in sample.rows[-3:])
    is_packed = width == 1 and re.fullmatch("[01]{3,}", sample.rows[-1].cells[0])
    if width < 3 and named != "matrix" and not is_packed:
        return None
    try:
        matrices = list(matrices_in(sample.text))
    except InputError:
        cells = {cell for row in sample.rows[len(sample.rows) // 3 :] for cell in row.cells[1 : row.filled - 1]}
        is_binary = len(sample.rows) > 2 and width > 3 and cells <= {"0", "1", "0.0", "1.0"} and len(cells) > 1
        has_corner = not sample.rows[0].cells[0] and sample.rows[-1].cells[0] in sample.rows[0].cells[2:]
        return "matrix" if is_binary or has_corner or (named == "matrix" and width > 3) else None
    first = matrices[0]
    if named == "matrix" or first.has_both_labels or (first.is_binary and len(first.vertices) > 2):
        return "matrix"
    if len(first.vertices) > 3:
        return "matrix" if not first.has_loops or first.is_symmetric else None
    if len(first.vertices) == 3 and not first.has_loops and first.is_symmetric and named != "edges":
        raise _either(sample.text, "edges", "matrix")
    return None


def _under_counts(sample: Sample, rows: list[Row], named: str | None) -> str | None:
    """LAD and hMETIS, whose first line counts the others."""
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
    if are_pairs:
        return None
    if first.filled == 1 and any(
        answer_each_other([list(map(int, cells)) for cells in below], start) for start in (0, 1)
    ):
        raise text.error_at(first.position, "these are lists of neighbours: add the number of edges here, as in METIS")
    if first.filled == 2 and named != "edges" and is_hmetis(text, [list(map(int, cells)) for cells in below]):
        if first.cells[0] == first.cells[1] and len({len(cells) for cells in below}) == 1:
            raise _either(text, "edges", "hmetis")
        return "hmetis"
    return None


def is_hmetis(text: Text, rows: list[list[int]]) -> bool:
    """It fits its header to the last vertex, and its first `rows` are not those of a damaged METIS file."""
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
    """Each vertex starts one row, and there is a row for every neighbour."""
    widths = {row.filled for row in without_titles(sample)}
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
    heads, neighbours = set[str](), set[str]()
    for _, (head, *cells) in adjacency_rows(sample):
        others = [cell for cell in cells if cell]
        if head in heads or len(set(others)) < len(others) or (len(widths) == 1 and head in others):
            return None
        heads.add(head)
        neighbours.update(others)
    if not neighbours or not neighbours <= heads:
        return None
    if widths == {3} and named != "adjlist":
        raise _either(sample.text, "edges", "adjlist")
    return "adjlist"


def _as_sif(sample: Sample, rows: list[Row]) -> str | None:
    """The second column has a few words that no other has."""
    full = [row.cells[: row.filled] for row in rows if row.filled > 1]
    if not full or any(len(cells) == 2 for cells in full):
        return None
    sources, kinds = ({cells[column] for cells in full} for column in (0, 1))
    targets = {cell for cells in full for cell in cells[2:]}
    if not kinds.isdisjoint(sources | targets) or any(map(is_number, kinds)):
        return None
    are_weights = all(map(is_number, targets)) and not all(map(is_number, sources))
    if {kind.lower() for kind in kinds} <= USUAL_KINDS and not are_weights:
        return "sif"
    is_doubtful = sources.isdisjoint(targets) or all(map(is_number, targets))
    if are_weights or (len(kinds) >= len(targets) and is_doubtful):
        return None
    if is_doubtful or "=" in kinds:
        raise _either(sample.text, "edges", "sif")
    return "sif"


def _refuse_other_tables(sample: Sample, rows: list[list[str]], has_header: bool) -> None:
    """Those whose first two columns show that they are not the ends of edges."""
    text, full = sample.text, [cells for cells in rows if len(cells) > 1]
    ends = [cell for cells in full for cell in cells[:2]]
    wide = [cells for cells in full if len(cells) > 2]
    firsts, seconds, thirds = ({cells[column] for cells in wide} for column in range(3))
    advice = "name the columns of the ends source and target, or give --input-format edges if they are the first two"
    if len(wide) > 1 and all(cells[-1] == "0" for cells in full) and any(re.fullmatch(r"-\d+", end) for end in ends):
        raise _either(text, "edges", "cnf")
    if len(wide) > 3 and len(wide) == len(full) and all(cells[1] != cells[2] for cells in wide):
        is_counter = [cells[0] for cells in wide] in (
            [str(start + one) for one in range(len(wide))] for start in (0, 1)
        )
        is_counter = is_counter and 2 * sum(one[1] == other[0] for one, other in pairwise(wide)) < len(wide)
        is_apart = firsts.isdisjoint(seconds | thirds) or (is_counter and len(seconds | thirds) <= len(wide) > 9)
        if is_apart and 2 * len(seconds & thirds) > len(seconds | thirds):
            raise text.error(f"the first column seems to number or date the edges: {advice}")
    has_fractions = any(is_number(end) and not re.fullmatch(r"[-+]?\d+(\.0*)?|.*e\+\d+", end) for end in ends)
    is_wordy = not all(map(is_number, ends)) and (has_header or bool(wide))
    if len(full) > 2 and len(set(ends)) == len(ends) and (has_fractions or is_wordy):
        raise text.error(f"no label occurs twice in its first two columns, so it seems to be no graph: {advice}")
    if len(wide) > 1 and "e" in firsts and firsts <= set("etvn") and all(map(is_number, seconds)):
        raise text.error("its lines have tags, as in DIMACS, but the header line 'p edge VERTICES EDGES' is missing")
    heads = [row.cells[0] for row in sample.rows if row.filled > 1 and not is_number(row.cells[1])]
    gap = re.search(rb"\n#\n(\d+) (\d+)", text.data[:1_000_000])
    if gap and len(heads) == len(set(heads)) and {gap[1].decode(), gap[2].decode()} <= set(heads):
        raise text.error("this is the Trivial Graph Format, which is not read: keep only the lines below its #")
