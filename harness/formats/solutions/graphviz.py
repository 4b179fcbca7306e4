"""Drawings for Graphviz."""

import re

from harness.formats.text.labels import Labels
from solvers.decomposition import TreeDecomposition

DRAWING_START = "graph decomposition {"
_VERTICES_PER_LINE = 10


def draw_decomposition(decomposition: TreeDecomposition, labels: Labels) -> bytes:
    """Draw a box for each bag, with its vertices' labels. The larger the bag, the deeper its colour."""
    lines = [DRAWING_START, f'  label="width {decomposition.width}";', "  node [shape=box, style=filled];"]
    largest = max(decomposition.width + 1, 1)
    escaped = [re.sub(r'["\\]', r"\\\g<0>", label) for label in labels.texts()]
    for index in range(decomposition.bag_count):
        names = [escaped[vertex] for vertex in sorted(decomposition.bag(index).tolist())]
        rows = (" ".join(names[at : at + _VERTICES_PER_LINE]) for at in range(0, len(names), _VERTICES_PER_LINE))
        label, depth = "\\n".join(rows), 0.6 * (len(names) / largest) ** 2
        lines.append(f'  {index + 1} [label="{label}", fillcolor="0.08 {depth:.2f} 1"];')
    lines += [f"  {one + 1} -- {other + 1};" for one, other in decomposition.edges.tolist()]
    return "\n".join([*lines, "}\n"]).encode()
