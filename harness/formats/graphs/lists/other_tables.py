"""Refuses the tables whose first two columns show that they are not the ends of edges."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise

from harness.formats.graphs.lists.edge_headers import Heading
from harness.formats.text.table_sample import Sample, is_number

_MOST_ROWS = 5000
"""The first rows of a large graph may have no vertex in common, so this many are looked at before a refusal."""
_ADVICE = "name the columns of the ends source and target, or give --input-format edges if they are the first two"


def more_rows(sample: Sample, heading: Heading) -> list[list[str]]:
    """Return the cells of the rows below the heading, further down than the sample goes."""
    return list(islice(_rows(sample, heading), _MOST_ROWS))


def _rows(sample: Sample, heading: Heading) -> Iterator[list[str]]:
    start = sample.rows[heading.first].position
    rows = (row for row in sample.all_rows() if row.position >= start and row.filled > heading.layout.first + 1)
    return (row.cells[heading.layout.first : row.filled] for row in rows)


def refuse_other_tables(sample: Sample, heading: Heading) -> None:
    text, rows = sample.text, [row.cells[heading.layout.first : row.filled] for row in sample.rows[heading.first :]]
    full = [cells for cells in rows if len(cells) > 1]
    wide = [cells for cells in full if len(cells) > 2]
    firsts = {cells[0] for cells in wide}
    if len(wide) > 1 and "e" in firsts and firsts <= set("etvn") and all(is_number(cells[1]) for cells in wide):
        raise text.error("its lines have tags, as in DIMACS, but the header line 'p edge VERTICES EDGES' is missing")
    if _may_have_later_ends(full) and _has_later_ends(more_rows(sample, heading)):
        raise text.error(f"the first column seems to number or date the edges: {_ADVICE}")
    if _may_be_records(full, heading.first > 0 or bool(wide)) and not _has_repeated_label(_rows(sample, heading)):
        raise text.error(f"no label occurs twice in its first two columns, so it seems to be no graph: {_ADVICE}")
    heads = [row.cells[0] for row in sample.rows if row.filled > 1 and not is_number(row.cells[1])]
    gap = re.search(rb"\n#\n(\d+) (\d+)", text.data[:1_000_000])
    if gap and len(heads) == len(set(heads)) and {gap[1].decode(), gap[2].decode()} <= set(heads):
        raise text.error("this is the Trivial Graph Format, which is not read: keep only the lines below its #")


def _may_have_later_ends(rows: list[list[str]]) -> bool:
    return len(rows) > 3 and all(len(cells) > 2 and cells[1] != cells[2] for cells in rows)


def _has_later_ends(rows: list[list[str]]) -> bool:
    """Return whether the second and third columns share their labels, while the first counts the rows or has others."""
    if not _may_have_later_ends(rows):
        return False
    column = [cells[0] for cells in rows]
    firsts, seconds, thirds = set(column), {cells[1] for cells in rows}, {cells[2] for cells in rows}
    later, is_long = seconds | thirds, len(rows) > 200
    is_counter = column in ([str(start + one) for one in range(len(rows))] for start in (0, 1))
    is_counter = is_counter and 2 * sum(one[1] == other[0] for one, other in pairwise(rows)) < len(rows)
    # In a long table, a time may happen to be a vertex's number too.
    is_apart = 4 * len(firsts & later) < len(firsts) if is_long else firsts.isdisjoint(later)
    is_apart = is_apart and (len(firsts) > 1 or len(rows) > 9)
    is_numbered = is_counter and (is_long or len(later) <= len(rows) > 9)
    return (is_apart or is_numbered) and 2 * len(seconds & thirds) > len(later)


def _may_be_records(rows: list[list[str]], has_more: bool) -> bool:
    """Spot measurements, or words with a header or more columns. Words that differ only in digits are vertices."""
    ends = [cell for cells in rows for cell in cells[:2]]
    has_fractions = any(is_number(end) and not re.fullmatch(r"[-+]?\d+(\.0*)?|.*e\+\d+", end) for end in ends)
    is_wordy = has_more and not all(map(is_number, ends)) and len({re.sub(r"\d+", "0", end) for end in ends}) > 1
    return len(rows) > 2 and len(set(ends)) == len(ends) and (has_fractions or is_wordy)


def _has_repeated_label(rows: Iterator[list[str]]) -> bool:
    seen = set[str]()
    for count, cells in enumerate(rows, 1):
        seen.update(cells[:2])
        if len(seen) < 2 * count:
            return True
    return False
