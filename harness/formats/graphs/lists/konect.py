"""KONECT: an edge list below `% sym`, `% asym` or `% bip`, and perhaps `% edges vertices vertices`.

In a bipartite network each column numbers its own vertices, which are labelled L1, L2, ... and R1, R2, ...
"""

import re

import numpy as np

from harness.formats.graphs.listing import Listing
from harness.formats.graphs.lists.edge_list import read_edge_list
from harness.formats.graphs.vertex_values import Kind
from harness.formats.text.files import Text
from harness.formats.text.labels import Labels

SIGNATURE = re.compile(rb"^[ \t]*+%[ \t]*+(sym|asym|bip)[ \t,;]*+([a-z-]++[ \t,;]*+)?$", re.IGNORECASE | re.MULTILINE)
_COUNTS = re.compile(rb"\s*+%[ \t]*+(\d{1,18})[ \t,;]++\d++[ \t,;]++\d++[ \t,;]*+$", re.MULTILINE)


def read_konect(text: Text, kind: Kind | None) -> Listing:
    if not (signature := SIGNATURE.search(text.data)):
        raise text.error("KONECT's files start with '% sym', '% asym' or '% bip'", 1)
    listing = read_edge_list(text, kind, may_have_counts=False)
    notes = listing.notes
    if signature[1].lower() == b"bip":
        (left, tails), (right, heads) = (np.unique(column, return_inverse=True) for column in listing.edges.T)
        names = listing.vertices.texts()
        labels = [f"{side}{names[vertex]}" for side, own in (("L", left), ("R", right)) for vertex in own.tolist()]
        listing = Listing(Labels(labels), np.column_stack((tails, heads + len(left))).astype(np.int32))
        notes = (f"it is bipartite: the columns have {len(left):,} and {len(right):,} vertices, labelled L and R",)
    if (counts := _COUNTS.match(text.data, signature.end())) and int(counts[1]) > len(listing.edges):
        notes += (f"a comment declares {int(counts[1]):,} edges, but it has {len(listing.edges):,}: is it truncated?",)
    return listing._replace(notes=notes)
