"""McKay's graph6, in which House of Graphs serves its lists: a line for each graph."""

import re
from collections.abc import Iterator

import networkx as nx

from harness.errors import InputError
from harness.formats.text import Text
from solvers.graph import Graph

ENDINGS = (".g6", ".graph6")


def graph6_lines(text: Text) -> Iterator[tuple[int, bytes]]:
    """Each graph's line number and code. Numbers may follow a code, as where a list gives each graph's width."""
    for number, line in enumerate(text.data.split(b"\n"), 1):
        code = re.sub(rb"[\s,;][-+.\d\s,;]*$", b"", line.strip().removeprefix(b">>graph6<<"))
        if code and not code.startswith((b"#", b"%")):
            yield number, code


def decode_graph6(code: bytes, source: object, line: int) -> Graph:
    if stray := re.search(rb"[^?-~]", code):
        raise InputError(source, f"graph6 has only the characters ? to ~, not {stray[0].decode('latin-1')!r}", line)
    try:
        return Graph.from_networkx(nx.from_graph6_bytes(code))
    except (nx.NetworkXError, IndexError):
        raise InputError(source, "the graph6 code's length does not fit its number of vertices", line) from None
