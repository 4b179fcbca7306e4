"""Tells a graph file's format from its first lines. Its name only settles what those leave open."""

import re
from pathlib import Path

from harness.errors import InputError
from harness.formats.graphs.catalogue import format_by_ending
from harness.formats.graphs.hypergraphs import cnf, uai
from harness.formats.graphs.lists import konect
from harness.formats.graphs.lists.adjacency_list import has_colons, is_multiline
from harness.formats.graphs.lists.evidence import format_of_rows, is_hmetis
from harness.formats.graphs.numeric import dimacs, graph6, matrix_market, metis, steinlib
from harness.formats.graphs.numeric.dgf import has_named_vertices
from harness.formats.graphs.numeric.dimacs_binary import is_binary_dimacs
from harness.formats.graphs.structured import dot, gml, pajek
from harness.formats.text.files import Line, Text, ending_of

_CUT_HEADER = re.compile(rb"\s*+p[\s,;]+(tww?|tdp|edges?|col)([\s,;]+-?\d|\s*$)", re.IGNORECASE)
_DIMACS_EDGE = re.compile(rb"\s*+e[ \t]+\d+[ \t]+\d+\s*$", re.IGNORECASE)
_BY_HEADER = {b"cnf": "cnf", b"wcnf": "wcnf", b"htd": "hmetis", b"hs": "hmetis"}
_SIGNATURES = {"dot": dot, "gml": gml, "pajek": pajek, "steinlib": steinlib, "uai": uai}
_ATOMS = re.compile(rb"\s*+[^\s(),]++\s*+\(.*\)\s*+[,.]\s*+(%.*)?$")
_RULE = re.compile(rb"(?=.*:-).*[,.]$")
_BARE_ATOM = re.compile(rb"\s*+\w[^\s(),]*+\([^(),]*+,[^()]*+\)")
_ATOM_AND_COMMA = re.compile(rb"\s*+[^\s(),]++\s*+\([^()]*+\)\s*+,")
# Large graphs' codes, which the sample cuts short, are longer, and start with ~ or a colon.
_PIPED_LABELS = re.compile(rb"(?![~:])(?=.{3,100}$).+\|.+")
_SURE_ENDINGS = (
    ".adjlist",
    ".lad",
    ".sif",
    ".hgr",
    ".hg",
    ".lp",
    ".cnf",
    ".wcnf",
    ".uai",
    ".gml",
    ".gexf",
    ".dot",
    ".b",
)
"""These endings decide the format of a file without a signature."""
_OTHERS = {
    rb"\A\s*+(s[ \t]+td|p[ \t]+treed)[ \t]+\d": "a tree decomposition",
    rb"\A\s*+([\[{]+\s*+(\"|$)|\[\[\d)": "JSON",
    rb"\A\s*+&[?-~]+$": "digraph6",
    rb"\A\s*+(<https?:\S++\s++<\S++\s++\S.*\.$|@prefix)": "RDF",
    rb"\A\s*+(LEDA\.GRAPH|\(tlp\b|nodedef>|\*node data|OFF$|ply$)": "a graph or mesh format of another program",
    rb"\A\s*+(\* #variable=|(minimize|maximize)\b.*\n(.*\n)*?\s*+subject to)": "an optimisation model",
    rb"^[ \t]*+(NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION": "TSPLIB's format",
}
_LICENCE_BYTES = 1 << 16
_UNKNOWN = "this is in no format that is known for graphs"


def detect(text: Text) -> str:
    if marked := marked_format(text):
        return marked
    path = Path(text.source)
    named, lines = format_by_ending(path), text.first_lines(dimacs.COMMENT)
    if named and (
        ending_of(path) in _SURE_ENDINGS or (named in ("dimacs", "dgf") and not lines) or _is_dgf(named, lines)
    ):
        return named
    if any(b"\0" in line.content for line in lines):
        raise text.error("this is not text")
    if is_graph6(text):
        return "graph6"
    if named == "mtx" and _has_size(lines):
        return "mtx"
    if has_colons(text.first_lines()) or is_multiline(text.first_lines()):
        return "adjlist"
    if counted := _metis_or_hmetis(text, named == "metis"):
        return counted
    if len(words := text.first_lines()) > 1 and not any(
        re.search(rb"\S[\s,;|]|^[01]{3}", one.content) for one in words
    ):
        raise text.error_at(words[0].position, f"{_UNKNOWN}: each line is one word")
    return format_of_rows(text, None if ending_of(path) in (".txt", ".csv", ".tsv") else named)


def marked_format(text: Text) -> str | None:
    """Return the format that a header or a keyword in the first lines shows, if any does."""
    if is_binary_dimacs(text):
        return "dimacs-binary"
    if re.match(rb"\s*+<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf))", text.data[:4096], re.IGNORECASE):
        return "gexf" if re.search(rb"<(\w+:)?gexf[\s>]", text.data[:4096], re.IGNORECASE) else "graphml"
    if matrix_market.BANNER.search(text.data, 0, matrix_market.BANNER_BYTES):
        return "mtx"
    every, lines = text.first_lines(), text.first_lines(dimacs.COMMENT)
    top = b"\n".join(line.content for line in lines)
    for pattern, kind in _OTHERS.items():
        if found := re.search(pattern, top, re.IGNORECASE | re.MULTILINE):
            position = lines[top.count(b"\n", 0, found.start())].position
            raise text.error_at(position, f"this is {kind}, which is not read as a graph")
    if by_header := _by_header(text, lines):
        return by_header
    top = b"\n".join(line.content for line in every)
    for name, module in _SIGNATURES.items():
        if module.SIGNATURE.search(top):
            return name
    # A licence may be longer than the sample.
    if top.lstrip().startswith((b"/*", b"//")) and dot.SIGNATURE.search(text.data, 0, _LICENCE_BYTES):
        return "dot"
    if cnf.HARD_CLAUSE.search(top) and all(
        line.content.endswith(b" 0") or len(line.content) > 3000 for line in lines[:-1]
    ):
        return "wcnf"
    if _ATOM_AND_COMMA.match(top) and b"," in top.partition(b")")[0] and text.data[-100:].rstrip().endswith(b")."):
        return "hyperbench"
    if every and all(_BARE_ATOM.fullmatch(line.content) for line in every):
        return "hyperbench"
    if 2 * sum(bool(_ATOMS.match(line.content) or _RULE.match(line.content)) for line in every) > len(every):
        has_commas = b":-" not in top and any(_ATOM_AND_COMMA.match(line.content) for line in every)
        return "hyperbench" if has_commas else _atoms_format(text)
    return "konect" if konect.SIGNATURE.search(text.data, 0, every[0].position if every else 0) else None


def _atoms_format(text: Text) -> str:
    """Tell facts from HyperBench. A single atom is a hypergraph, unless it is an edge."""
    lines, named = text.first_lines(), format_by_ending(Path(text.source))
    is_one = len(lines) == 1 and lines[0].content.count(b"(") == 1 and lines[0].content.count(b",") > 1
    return "hyperbench" if named == "hyperbench" or (is_one and named != "facts") else "facts"


def _by_header(text: Text, lines: list[Line]) -> str | None:
    header = next(filter(None, (dimacs.HEADER.match(line.content) for line in lines)), None)
    if header and header["word"].lower() in _BY_HEADER:
        return _BY_HEADER[header["word"].lower()]
    has_header = header or any(_CUT_HEADER.match(line.content) for line in lines)
    if has_header or 2 * sum(_DIMACS_EDGE.match(line.content) is not None for line in lines) > len(lines):
        return "dgf" if ending_of(Path(text.source)) == ".dgf" or has_named_vertices(lines) else "dimacs"
    return None


def _is_dgf(named: str, lines: list[Line]) -> bool:
    return named == "dgf" and has_named_vertices(lines)


def is_graph6(text: Text) -> bool:
    """Return whether most lines are a single word, or a whole graph6 code followed by numbers."""
    if graph6.BANNER.search(text.data, 0, matrix_market.BANNER_BYTES):
        return True
    lines = [line.content for line in text.first_lines()]
    codes = [code.content for code in graph6.codes_in(Text("", b"\n".join(lines)))]
    words = [code for code in codes if re.fullmatch(rb"[:?-~][^\s,;]*", code)]
    whole = sum(graph6.is_code(word) or len(word) > 3000 for word in words)
    if (2 * len(codes) >= len(lines) and whole == len(codes)) or format_by_ending(Path(text.source)) == "graph6":
        return bool(words)
    # Not `A 1` or `A|B`, where A is a label.
    alone = [line for line in lines if re.fullmatch(rb"\s*+[:?-~][^\s,;]*", line)]
    is_damaged = 2 * len(codes) >= len(lines) and (len(codes) == 1 or 2 * whole >= len(codes))
    return 2 * len(alone) > len(codes) and is_damaged and not all(map(_PIPED_LABELS.fullmatch, words))


def _has_size(lines: list[Line]) -> bool:
    return bool(lines) and re.fullmatch(rb"\s*+(\d+)\s+\1\s+\d+", lines[0].content) is not None


def _metis_or_hmetis(text: Text, is_named: bool) -> str | None:
    line = metis.first_numbers(text)
    if line is None or not (header := metis.HEADER.match(line.content.replace(b";", b" "))):
        return None
    below = [other for other in text.first_lines() if other.position > line.position]
    words = [re.split(rb"[%#]", other.content)[0].replace(b";", b" ").split() for other in below]
    number = rb"[-+.\deE]+" if header[3] else rb"\d+"
    if not all(re.fullmatch(number, word) for row in words[:20] for word in row[:-1] or row):
        return None
    rows = [[int(word[:18]) if word.isdigit() else 0 for word in row] for row in words]
    is_ragged = len({len(row) for row in rows}) > 1
    if is_ragged and not is_named and is_hmetis(text, rows) and not _reads_as_metis(text):
        return "hmetis"
    return "metis" if _is_metis(text, header, rows, is_named) else None


def _is_metis(text: Text, header: re.Match[bytes], rows: list[list[int]], is_named: bool) -> bool:
    """Lines of numbers are edges if they are all as long, unless they answer each other as lists of neighbours do."""
    count = int(header[1])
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
    if metis.answer_each_other(rows) and (len(rows[0]) != 2 or int(header[2]) == count):
        return True
    if 3 * count + 1000 < text.data.count(b"\n"):
        return False
    return is_named or _reads_as_metis(text, may_have_loops=len(rows[0]) != 2)


def _reads_as_metis(text: Text, may_have_loops: bool = True) -> bool:
    try:
        listing = metis.read_metis(text, None)
    except InputError:
        return False
    return listing.declared is None and (may_have_loops or not (listing.edges[:, 0] == listing.edges[:, 1]).any())
