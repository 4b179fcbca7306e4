"""TreewidthLIB's `.dgf`: DIMACS whose vertices may have any names. A line `n` names one, perhaps with its value."""

import itertools
import re
from contextlib import suppress

import numpy as np

from harness.errors import InputError
from harness.formats.graphs.listing import Declared, Listing, require_within_caps
from harness.formats.graphs.numeric.dimacs import COMMENT, HEADER, read_dimacs
from harness.formats.graphs.vertex_values import Entry, Kind, with_values
from harness.formats.text.files import Line, Text, decode
from harness.formats.text.labels import integer_in, numbered, tidy

_NAMED = re.compile(rb"\s*+[en][\s,;]++(\d*[^\W\d]|[\x80-\xff])", re.IGNORECASE)


def has_named_vertices(lines: list[Line]) -> bool:
    """Return whether at least half of the lines, which exclude comments, name a vertex by a word."""
    return 2 * sum(_NAMED.match(line.content) is not None for line in lines) >= max(len(lines), 1)


def read_dgf(text: Text, kind: Kind | None) -> Listing:
    with suppress(InputError):
        return read_dimacs(text, kind)
    header: tuple[int, Declared] | None = None
    numbers: dict[str, int] = {}
    ends: list[int] = []
    entries: list[Entry] = []
    for position, content in text.lines():
        tag, *words = re.split(r"[\s;]+", tidy(decode(content)))
        tag = tag.lower()
        if tag == "e" and len(words) >= 2:
            ends += [numbers.setdefault(word, len(numbers)) for word in words[:2]]
        elif tag == "n" and words:
            vertex = numbers.setdefault(words[0], len(numbers))
            entries += [Entry(vertex, value, position) for value in words[1:2]]
        elif (counts := HEADER.match(content)) and not header and min(int(counts["n"]), int(counts["m"])) >= 0:
            require_within_caps(text, position, int(counts["n"]), int(counts["m"]))
            header = int(counts["n"]), Declared(int(counts["m"]), position, may_be_doubled=True)
        elif tag in ("e", "p") or (
            (header or numbers) and tag not in ("d", "v", "x") and not re.match(COMMENT, content)
        ):
            raise text.error_at(position, f"expected 'e VERTEX VERTEX' or 'n VERTEX', found {text.quoted(position)}")
    if not header and not ends:
        raise text.error("it has neither a header 'p edge VERTICES EDGES' nor a line 'e VERTEX VERTEX'")

    count, declared = header or (len(numbers), None)
    if declared and len(numbers) > count:
        raise text.error_at(
            declared.position, f"the header declares {count} vertices, but the file names {len(numbers)}"
        )
    vertices, places = numbered([*numbers, *_spare_names(numbers, count)])
    notes = [f"{count - len(numbers):,} of its vertices are in no line, and get numbers"] * (count > len(numbers))
    notes += ["it has no header, so its vertices are those that it names"] * (not header)
    if header and not isinstance(vertices.labels, list) and not vertices.count_from_one:
        notes.append(f"its {count:,} vertices have numbers from {vertices.labels[0]} to {vertices.labels[-1]}")
    listing = Listing(vertices, places[np.array(ends, np.int32).reshape(-1, 2)], declared, notes=tuple(notes))
    return with_values(listing, text, kind, entries, places)


def _spare_names(taken: dict[str, int], count: int) -> list[str]:
    used = set(map(integer_in, taken))
    return list(itertools.islice((str(one) for one in itertools.count(1) if one not in used), count - len(taken)))
