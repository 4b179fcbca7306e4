"""DIMACS CNF and WCNF. A clause ends with 0, and in WCNF it starts with its weight, or with `h` if it is hard.

Quantifiers and the weights of literals are passed over. WCNF has had no header since 2022.
"""

import re

import numpy as np

from harness.formats.graphs.hypergraphs.hypergraph import Hypergraph
from harness.formats.graphs.listing import require_within_caps
from harness.formats.graphs.numeric.dimacs import COMMENT, HEADER
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text
from harness.formats.text.labels import Labels
from harness.formats.text.number_records import UNTAGGED, read_records

HARD_CLAUSE = re.compile(rb"^[ \t]*+h([ \t]++-?[1-9]\d*+)++[ \t]++0$", re.MULTILINE)
_SATLIB_END = re.compile(rb"^[ \t]*+%\s++0\s*+\Z", re.MULTILINE)


def read_cnf(text: Text, _kind: Kind | None, is_weighted: bool = False) -> Hypergraph:
    if ending := _SATLIB_END.search(text.data, max(len(text.data) - 100, 0)):
        text = Text(text.source, text.data[: ending.start()])
    line = next((line for line in text.first_lines(COMMENT) if HEADER.match(line.content)), None)
    header = line and HEADER.match(line.content)
    is_weighted = header["word"].lower() == b"wcnf" if header else is_weighted
    start = text.after_line(line.position) if line else 0
    records = read_records(text, start, ignored_tags="aerw", has_reals=is_weighted)
    records.allow_only(UNTAGGED, "x", *"h" * is_weighted)
    offsets, numbers, rows = records.columns.offsets, records.columns.numbers, records.owners()
    if is_weighted and len(numbers):
        firsts = offsets[:-1][(records.columns.tags == 0) & (np.diff(offsets) > 0)]
        weights = firsts[(firsts == 0) | (numbers[firsts - 1] == 0)]
        numbers, rows = np.delete(numbers, weights), np.delete(rows, weights)
    records.require_integers(numbers)

    is_end = numbers == 0
    is_open = len(numbers) > 0 and not is_end[-1]
    clause_count, variables = int(is_end.sum()) + is_open, np.abs(numbers[~is_end])
    if line and header:
        count = max(int(header["n"]), 0)
        if clause_count != int(header["m"]):
            cut = ": is it truncated?" * (clause_count < int(header["m"]))
            cause = f"the header declares {int(header['m'])} clauses, but the file has {clause_count}{cut}"
            raise text.error_at(line.position, cause)
    elif is_open or not clause_count:
        raise text.error_at(len(text.data.rstrip()), "expected a clause that ends with 0: is the file truncated?")
    else:
        count = int(variables.max(initial=0))
    require_within_caps(text, line and line.position, count)
    records.require_within(rows[~is_end], variables, 1, count, "variable")
    labels = Labels(range(1, count + 1)), Labels(range(1, clause_count + 1))
    return Hypergraph(*labels, np.cumsum(is_end)[~is_end], (variables - 1).astype(np.int32), ("variable", "clause"))


def read_wcnf(text: Text, kind: Kind | None) -> Hypergraph:
    return read_cnf(text, kind, is_weighted=True)
