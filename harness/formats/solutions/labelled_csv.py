"""Solutions as CSV, in the labels that the instance's file gave to its vertices and colours."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from harness.formats.solutions.shortfalls import wrong_line_count
from harness.formats.text.files import Text, decode
from harness.formats.text.labels import UNKNOWN, Labels, Naming, integer_in, tidy
from harness.formats.text.spreadsheets import SPELLINGS, as_cell, from_cell, rows_of
from harness.formats.text.table_sample import heading
from solvers.compiler.arrays import Int64Array
from solvers.decomposition import TreeDecomposition


class _Table:
    def __init__(self, text: Text, columns: Sequence[str]) -> None:
        self.text = text
        self._rows = list(rows_of(text, columns, columns, has_comments=False))

    def cells(self, column: str) -> list[str]:
        return [from_cell(tidy(row.get(column, ""))) for _, row in self._rows]

    def numbers(
        self, column: str, labels: Labels | None, may_be_empty: bool = False, any_case: bool = False
    ) -> Int64Array:
        """Read a column as the numbers of these labels, or without labels as integers. An empty cell gives -1."""
        cells = self.cells(column)
        plain = (UNKNOWN if (value := integer_in(cell)) is None else max(value, UNKNOWN) for cell in cells)
        numbers = np.fromiter(plain, np.int64) if labels is None else labels.numbers_of(cells)
        folded = {name.casefold(): number for number, name in enumerate(labels.texts())} if labels and any_case else {}
        for row in np.flatnonzero(numbers == UNKNOWN):
            numbers[row] = folded.get(cells[row].casefold(), UNKNOWN)
            if numbers[row] == UNKNOWN and (cells[row] or not may_be_empty):
                raise self.text.error(f"unknown {column} {cells[row][:40]!r}", self._rows[row][0])
        return numbers

    def by_vertex(self, values: Int64Array, vertices: Labels) -> Int64Array:
        owners = self.numbers("vertex", vertices)
        times = np.bincount(owners, minlength=len(vertices))
        for vertex in np.flatnonzero(times != 1)[:1]:
            cause = f"vertex {vertices.labels[vertex]} has {times[vertex]} rows, and needs one"
            raise wrong_line_count(self.text, len(owners), len(vertices), cause)
        return values[np.argsort(owners)]


class NamedForm(NamedTuple):
    columns: tuple[str, ...]
    rows: Callable[[Any, list[str], Naming], Iterable[Sequence[object]]]
    """This makes the rows from a checked solution, each vertex's label as a cell, and the naming."""
    solution: Callable[[_Table, Naming], Any]

    def write(self, solution: Any, naming: Naming) -> bytes:
        stream = io.StringIO()
        rows = self.rows(solution, _cells(naming.vertices), naming)
        csv.writer(stream, lineterminator="\n").writerows([self.columns, *rows])
        return stream.getvalue().encode()

    def fits(self, text: Text) -> bool:
        """Return whether the file has a header with these columns, in any order and among others."""
        lines = (re.split("[,;\t|]", decode(line.content)) for line in text.first_lines()[:20])
        return any(set(self.columns) <= {SPELLINGS.get(name, name) for name in map(heading, cells)} for cells in lines)

    def read(self, text: Text, naming: Naming) -> Any:
        return self.solution(_Table(text, self.columns), naming)


def _cells(labels: Labels) -> list[str]:
    return list(map(as_cell, labels.labels)) if isinstance(labels.labels, list) else labels.texts()


def _colour_rows(colours: Int64Array, vertices: list[str], naming: Naming) -> Iterator[tuple[str, object]]:
    names = naming.colours and _cells(naming.colours)
    return zip(vertices, (names[colour - 1] if names else colour for colour in colours.tolist()), strict=True)


def _colouring(table: _Table, naming: Naming) -> Int64Array:
    colours = table.numbers("colour", naming.colours, any_case=True)
    return table.by_vertex(colours + (naming.colours is not None), naming.vertices)


def _bag_rows(decomposition: TreeDecomposition, vertices: list[str], _naming: Naming) -> Iterator[tuple[object, ...]]:
    from scipy.sparse import coo_array, csgraph

    count = decomposition.bag_count
    tree = coo_array((np.ones(len(decomposition.edges)), decomposition.edges.T), shape=(count, count))
    parents = csgraph.breadth_first_order(tree, decomposition.root, directed=False)[1].tolist() if count else []
    for bag, parent in enumerate(parents):
        for vertex in [vertices[member] for member in decomposition.bag(bag).tolist()] or [""]:
            yield bag + 1, parent + 1 if parent >= 0 else "", vertex


def _decomposition(table: _Table, naming: Naming) -> TreeDecomposition:
    numbers, bags = np.unique(table.numbers("bag", None), return_inverse=True)
    parents, members = table.numbers("parent", Labels(numbers), True), table.numbers("vertex", naming.vertices, True)
    edges = np.unique(np.column_stack((bags, parents))[parents != UNKNOWN], axis=0)
    owners, vertices = np.unique(np.column_stack((bags, members))[members != UNKNOWN], axis=0).T
    root = int(bags[parents.argmin()]) if len(bags) else 0
    return TreeDecomposition(np.searchsorted(owners, np.arange(len(numbers) + 1)), vertices, edges, root)


COLOURING = NamedForm(("vertex", "colour"), _colour_rows, _colouring)
DECOMPOSITION = NamedForm(("bag", "parent", "vertex"), _bag_rows, _decomposition)
SEQUENCE = NamedForm(
    ("kept", "merged"),
    lambda pairs, vertices, _: ((vertices[kept], vertices[merged]) for kept, merged in pairs.tolist()),
    lambda table, naming: np.column_stack([table.numbers(column, naming.vertices) for column in ("kept", "merged")]),
)
FOREST = NamedForm(
    ("vertex", "parent"),
    lambda parents, vertices, _: zip(vertices, np.array([*vertices, ""], object)[parents], strict=True),
    lambda table, naming: table.by_vertex(table.numbers("parent", naming.vertices, True), naming.vertices),
)
VERTEX_SET = NamedForm(
    ("vertex",),
    lambda chosen, vertices, _: ([vertices[vertex]] for vertex in sorted(chosen.tolist())),
    lambda table, naming: table.numbers("vertex", naming.vertices),
)
