"""Precolours and weights, from the words or numbers that a file gives for them."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Literal, NamedTuple

import numpy as np

from harness.errors import InputError
from harness.formats.graphs.listing import Listing, Values
from harness.formats.text.files import Text
from harness.formats.text.labels import Labels, numbered, quantity_in
from harness.formats.text.table_sample import is_missing, is_number
from solvers.compiler.arrays import INT32_MAX, Int32Array, Int64Array
from solvers.instance import FREE, MOST_WEIGHT

Kind = Literal["precolours", "weights"]
Blame = Callable[[int, str], InputError]
"""Such a function makes the error for the entry at an index."""

HEADINGS: dict[Kind, tuple[str, ...]] = {
    "precolours": ("precolour", "precolor", "colour", "color"),
    "weights": ("weight",),
}
NOUNS = {"precolours": "colour", "weights": "weight"}
_MOST_DECIMALS = 6


class Entry(NamedTuple):
    """This is a node's value as the graph's own file spells it, with its position in that file."""

    node: int
    value: str
    position: int


def with_values(listing: Listing, text: Text, kind: Kind | None, entries: list[Entry], places: Int32Array) -> Listing:
    """Add the entries to the listing as precolours or weights. `places` has the vertex of each node."""
    entries = [entry for entry in entries if entry.value]
    if not kind or not entries:
        return listing
    owners, given = places[[entry.node for entry in entries]].astype(np.int64), [entry.value for entry in entries]
    values = values_of(
        kind, listing.vertices, owners, given, lambda index, cause: text.error_at(entries[index].position, cause)
    )
    return listing._replace(values=values)


def values_of(kind: Kind, labels: Labels, vertices: Int64Array, given: Int64Array | list[str], blame: Blame) -> Values:
    """Entry i gives a value to `vertices[i]`. Colours that are not all numbers are numbered from 1 as they come."""
    if kind == "precolours" and isinstance(given, list) and any(map(is_missing, set(given))):
        kept = [index for index, text in enumerate(given) if not is_missing(text)]
        present = [given[index] for index in kept]
        return values_of(kind, labels, vertices[kept], present, lambda index, cause: blame(kept[index], cause))
    highest, default = (MOST_WEIGHT, 1) if kind == "weights" else (INT32_MAX, FREE)
    if not isinstance(given, list):
        entries = Values(given)
    elif kind == "weights":
        entries = _scaled_weights(given, blame)
        default = entries.scale
    else:
        entries = _numbered_colours(given, blame) if all(map(is_number, set(given))) else _named_colours(given)
    numbers = entries.numbers
    for index in np.flatnonzero((numbers < 0) | (numbers > highest))[:1]:
        raise blame(index, f"{NOUNS[kind]} {given[index]} is not in 0..{highest}")
    values = np.full(len(labels), default, np.int64)
    distinct, first = np.unique(vertices, return_index=True)
    values[distinct] = numbers[first]
    for index in np.flatnonzero(values[vertices] != numbers)[:1]:
        earlier = given[first[np.searchsorted(distinct, vertices[index])]]
        raise blame(index, f"vertex {labels.labels[vertices[index]]} has two {kind}, {earlier} and {given[index]}")
    return entries._replace(numbers=values)


def _numbered_colours(texts: list[str], blame: Blame) -> Values:
    numbers = {text: quantity_in(text) for text in dict.fromkeys(texts)}
    for text in (text for text, number in numbers.items() if number is None):
        raise blame(texts.index(text), f"a colour must be a word or an integer in plain digits, not {text[:40]!r}")
    return Values(np.array([numbers[text] for text in texts], np.int64))


def _named_colours(texts: list[str]) -> Values:
    """Names that differ only in case are one colour, which is spelt as it first was."""
    spellings: dict[str, str] = {}
    names, places = numbered([spellings.setdefault(text.casefold(), text) for text in texts])
    others = [text for text in dict.fromkeys(texts) if spellings[text.casefold()] != text]
    notes = [f"{spellings[text.casefold()][:40]!r} and {text[:40]!r} are read as one colour" for text in others[:3]]
    return Values(places.astype(np.int64) + 1, names, notes=tuple(notes))


def _scaled_weights(texts: list[str], blame: Blame) -> Values:
    """Multiply the weights by the least power of ten that makes them whole."""
    exact: dict[str, Decimal] = {}
    for text in dict.fromkeys(texts):
        if not is_number(text) or re.search(r"[eE][-+]?\d{4}", text):
            raise blame(texts.index(text), f"a weight must be a number, not {text[:40]!r}")
        exact[text] = Decimal(text.replace(",", "."))
        if not 0 <= exact[text] <= MOST_WEIGHT:
            raise blame(texts.index(text), f"weight {text[:40]} is not in 0..{MOST_WEIGHT}")
    needed = max((-int(weight.normalize().as_tuple().exponent) for weight in exact.values()), default=0)
    scale = 10 ** min(max(needed, 0), _MOST_DECIMALS)
    whole = {text: round(weight * scale) for text, weight in exact.items()}
    for text in (text for text, weight in whole.items() if weight > MOST_WEIGHT):
        raise blame(texts.index(text), f"weight {text[:40]} is over {MOST_WEIGHT} once all are scaled by {scale:,}")
    rounded = " and rounded" * (needed > _MOST_DECIMALS)
    notes = (f"the weights have fractions, so they are scaled by {scale}{rounded}, as is every total",) * (scale > 1)
    return Values(np.array([whole[text] for text in texts], np.int64), notes=notes, scale=scale)
