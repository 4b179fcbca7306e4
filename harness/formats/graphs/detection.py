"""Tells a graph file's format from its first lines. Its name only settles what those leave open."""

import re
from pathlib import Path

from harness.errors import InputError
from harness.formats.graphs.numeric import dimacs, graph6, matrix_market, metis
from harness.formats.text.files import Line, Text, ending_of

ENDINGS = {
    **dict.fromkeys((".gr", ".dimacs", ".col", ".clq", ".mhv"), "dimacs"),
    **dict.fromkeys((".g6", ".graph6", ".s6", ".sparse6"), "graph6"),
    **dict.fromkeys((".graph", ".metis"), "metis"),
    ".mtx": "mtx",
    ".graphml": "graphml",
    **dict.fromkeys((".txt", ".csv", ".tsv", ".edges", ".edgelist", ".el"), "edges"),
}
_CUT_HEADER = re.compile(rb"\s*+p[\s,;]+(tww?|tdp|edges?|col)([\s,;]+-?\d|\s*$)", re.IGNORECASE)
_DIMACS_EDGE = re.compile(rb"\s*+e[ \t]+\d+[ \t]+\d+\s*$", re.IGNORECASE)
# Large graphs' codes, which the sample cuts short, are longer, and start with ~ or a colon.
_PIPED_LABELS = re.compile(rb"(?![~:])(?=.{3,100}$).+\|.+")
_OTHERS = {
    rb"\s*+(s[ \t]+td|p[ \t]+treed)[ \t]+\d": "a tree decomposition",
    rb"\s*+((strict\s+)?(di)?graph\b[^\n,]*\{)": "Graphviz's DOT",
    rb"\s*+(graph\s*\[|Creator\s+\")": "GML",
    rb"\s*+\*vertices\b": "Pajek's format",
    rb"\s*+([\[{]+\s*+(\"|$)|\[\[\d)": "JSON",
    rb"\s*+&[?-~]+$": "digraph6",
}


def _is_graph6(text: Text) -> bool:
    """Most lines are one word, or a whole code and numbers."""
    if graph6.BANNER.search(text.data, 0, matrix_market.BANNER_BYTES):
        return True
    lines = [line.content for line in text.first_lines()]
    codes = [code.content for code in graph6.codes_in(Text("", b"\n".join(lines)))]
    words = [code for code in codes if re.fullmatch(rb"[:?-~][^\s,;]*", code)]
    is_mostly_codes = 2 * len(codes) >= len(lines) and sum(map(graph6.is_code, words)) == len(codes)
    if is_mostly_codes or ENDINGS.get(ending_of(Path(text.source))) == "graph6":
        return bool(words)
    # Not `A 1` or `A|B`, where A is a label.
    alone = [line for line in lines if re.fullmatch(rb"\s*+[:?-~][^\s,;]*", line)]
    return 2 * len(alone) > len(codes) and not all(map(_PIPED_LABELS.fullmatch, words))


def detect(text: Text, is_whole: bool = True) -> str:
    """The start of a file is not enough to tell METIS from an edge list."""
    if re.match(rb"\s*+<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)", text.data[:4096], re.IGNORECASE):
        return "graphml"
    if matrix_market.BANNER.search(text.data, 0, matrix_market.BANNER_BYTES):
        return "mtx"
    named, lines = ENDINGS.get(ending_of(Path(text.source))), text.first_lines(dimacs.COMMENT)
    _refuse_others(text, lines)
    has_header = any(dimacs.HEADER.match(line.content) or _CUT_HEADER.match(line.content) for line in lines)
    if has_header or 2 * sum(_DIMACS_EDGE.match(line.content) is not None for line in lines) > len(lines):
        return "dimacs"
    if any(b"\0" in line.content for line in lines):
        raise text.error("this is not text")
    if _is_graph6(text):
        return "graph6"
    if named == "dimacs" and not lines:
        return "dimacs"
    if named == "mtx" and _has_size(lines):
        return "mtx"
    return "metis" if is_whole and _is_metis(text, named == "metis") else "edges"


def _refuse_others(text: Text, lines: list[Line]) -> None:
    for pattern, kind in _OTHERS.items():
        if lines and re.match(pattern, lines[0].content, re.IGNORECASE):
            raise text.error_at(lines[0].position, f"this is {kind}, which is not read as a graph")


def _has_size(lines: list[Line]) -> bool:
    return bool(lines) and re.fullmatch(rb"\s*+(\d+)\s+\1\s+\d+", lines[0].content) is not None


def _is_metis(text: Text, is_named: bool) -> bool:
    """Lines of numbers are edges if they are all as long, unless they answer each other as lists of neighbours do."""
    line = metis.first_numbers(text)
    if line is None or not (header := metis.HEADER.match(line.content.replace(b";", b" "))):
        return False
    count, below = int(header[1]), [other for other in text.first_lines() if other.position > line.position]
    rows = [re.split(rb"[%#]", other.content)[0].replace(b";", b" ").split() for other in below]
    if not all(word.isdigit() for row in rows[:20] for word in row[:-1] or row):
        return False
    if not rows:
        return is_named or (int(header[2]) == 0 and text.data.count(b"\n") > max(count, 1))
    if len(rows) > count:
        return is_named and len({len(row) for row in rows}) > 1
    has_format = header[3] and (is_named or (header[1] != header[2] and len(rows[0]) != 3))
    if has_format or len({len(row) for row in rows[:-1]}) > 1:
        return True
    # Where every vertex has two neighbours, there are as many edges as vertices.
    if len(rows[0]) == 2 and int(header[2]) != count and text.data.count(b"\n") < count:
        return is_named
    if _answer_each_other(rows) and (len(rows[0]) != 2 or int(header[2]) == count):
        return True
    if 3 * count + 1000 < text.data.count(b"\n"):
        return False
    try:
        listing = metis.read_metis(text, None)
    except InputError:
        return is_named
    has_loops = (listing.edges[:, 0] == listing.edges[:, 1]).any()
    return is_named or (listing.declared is None and not (has_loops and len(rows[0]) == 2))


def _answer_each_other(rows: list[list[bytes]]) -> bool:
    """As the start of a METIS file does, even if its end is lost."""
    arcs = {(tail, int(word[:18])) for tail, row in enumerate(rows, 1) for word in row if word.isdigit()}
    inner = {(tail, head) for tail, head in arcs if head <= len(rows)}
    return len(inner) >= 4 and all(tail != head and (head, tail) in inner for tail, head in inner)
