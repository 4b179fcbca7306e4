"""McKay's graph6 and sparse6, as nauty writes them and House of Graphs serves them: a line for each graph.

Each character carries six bits. graph6 has the upper half of the adjacency matrix, column by column. sparse6 starts
with a colon, and has a bit and a vertex for each step along the edges.
"""

import re
from collections.abc import Iterator

import numpy as np

from harness.errors import InputError
from harness.formats.graphs.listing import Listing, Part, only_one
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text
from harness.formats.text.labels import Labels
from harness.formats.text.size_limits import EDGES, VERTICES
from solvers.compiler.arrays import ByteArray, Int32Array
from solvers.compiler.decorators import kernel

BANNER = re.compile(rb">>(graph|sparse)6<<", re.IGNORECASE)
_BIAS = 63
_NUMBERS_BEHIND = re.compile(rb"([^\s,;]++)[\s,;][-+.\d\s,;]*+(?:[#%]\s.*)?")
_TITLE = re.compile(rb"\S++\s++[^\s\d]|graph6?$|sparse6$", re.IGNORECASE)


def bare(line: bytes) -> bytes:
    """Strip the banner from a line, and any numbers behind its code, such as the graph's width."""
    code = BANNER.sub(b"", line, 1).strip()
    return found[1] if (found := _NUMBERS_BEHIND.fullmatch(code)) else code


def codes_in(text: Text) -> Iterator[Part]:
    """Yield each graph's code with the number of its line."""
    is_below_titles = False
    for number, line in enumerate(text.data.split(b"\n"), 1):
        code = bare(line)
        if code and not code.startswith((b"#", b"%")) and (is_below_titles or not _TITLE.match(code)):
            is_below_titles = True
            yield Part(number, code)


def graph6_parts(text: Text) -> list[Part]:
    """Return nothing if most lines are no codes, so that the file gets one error and not one for each line."""
    codes = list(codes_in(text))
    return codes if 2 * sum(is_code(code.content) for code in codes[:200]) >= len(codes[:200]) else []


def is_code(content: bytes) -> bool:
    """Return whether the text could be the code of a whole graph."""
    count, start = _vertex_count(content)
    fits = content.startswith(b":") or len(content) - start == _length_for(count)
    return count >= 0 and fits and re.fullmatch(rb":?[?-~]+", content) is not None


def read_graph6(text: Text, _kind: Kind | None) -> Listing:
    codes = list(codes_in(text))
    if len(codes) != 1:
        for code in codes:
            decode_graph6(text.source, code)
    only_one(text, len(codes))
    return decode_graph6(text.source, codes[0])


def decode_graph6(source: object, code: Part) -> Listing:
    content, is_sparse = code.content, code.content.startswith(b":")
    name = "sparse6" if is_sparse else "graph6"
    if stray := re.compile(rb"[^?-~]").search(content, is_sparse):
        raise InputError(
            source, f"{name} has only the characters ? to ~, not {stray[0].decode('latin-1')!r}", code.number
        )
    count, start = _vertex_count(content)
    if count > VERTICES.value:
        raise InputError(source, VERTICES.refusal(count), code.number)
    if count < 0 or (not is_sparse and len(content) - start != _length_for(count)):
        raise InputError(source, f"the {name} code's length does not fit its number of vertices", code.number)
    sixes = np.frombuffer(content, np.uint8)[start:] - np.uint8(_BIAS)
    bits = max(count - 1, 1).bit_length()
    most = 6 * len(sixes) // (bits + 1) if is_sparse else int(np.bitwise_count(sixes).sum(dtype=np.int64))
    if most > EDGES.value * (1 + is_sparse):
        raise InputError(source, EDGES.refusal(), code.number)
    edges = _sparse_edges(sixes, count, bits, most) if is_sparse else _dense_edges(sixes, count, most)
    return Listing(Labels(range(1, count + 1)), edges)


def _vertex_count(content: bytes) -> tuple[int, int]:
    """Return the number of vertices, which is negative if the code is cut short, and where the edges start."""
    start = int(content.startswith(b":"))
    marks = 0 if content[start : start + 1] != b"~" else 2 if content[start + 1 : start + 2] == b"~" else 1
    digits = content[start + marks : start + marks + max(3 * marks, 1)]
    count = sum((digit - _BIAS) << 6 * place for place, digit in enumerate(reversed(digits)))
    return count if len(digits) == max(3 * marks, 1) else -1, start + marks + len(digits)


def _length_for(count: int) -> int:
    return (count * (count - 1) // 2 + 5) // 6


@kernel
def _dense_edges(sixes: ByteArray, count: int, most: int) -> Int32Array:
    edges, filled, bit = np.empty((most, 2), np.int32), 0, 0
    for head in range(1, count):
        for tail in range(head):
            if sixes[bit // 6] >> (5 - bit % 6) & 1:
                edges[filled, 0], edges[filled, 1] = tail, head
                filled += 1
            bit += 1
    return edges[:filled]


@kernel
def _sparse_edges(sixes: ByteArray, count: int, bits: int, most: int) -> Int32Array:
    edges = np.empty((most, 2), np.int32)
    filled = head = held = waiting = 0
    for six in sixes:
        waiting, held = waiting << 6 | int(six), held + 6
        while held > bits:
            held -= bits + 1
            head += waiting >> (held + bits) & 1
            tail = waiting >> held & ((1 << bits) - 1)
            if tail >= count or head >= count:
                return edges[:filled]
            if tail > head:
                head = tail
            else:
                edges[filled, 0], edges[filled, 1] = tail, head
                filled += 1
    return edges[:filled]
