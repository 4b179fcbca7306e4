"""`widthbench inspect`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from harness.cli.shared.options import Complement, GraphOf, InputFormat, Precolours, ValuesFor, Weights
from harness.display.text.terminal import complain
from harness.errors import InputError, printable
from harness.formats.text.files import STDIN
from harness.names import counted

if TYPE_CHECKING:
    from harness.formats.graphs.reading import Loaded

_MOST_LABELS = 6


def inspect(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files or folders, or - for stdin.")],
    input_format: InputFormat = None,
    graph: GraphOf = None,
    complement: Complement = False,
    problem_name: ValuesFor = None,
    precolours: Precolours = None,
    weights: Weights = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print a list with an object for each graph.")] = False,
) -> int:
    """Show how files are read: the format, the size, the first labels, and what was dropped or assumed."""
    from harness.problems.catalogue import problem_named
    from harness.suites.instances.folders import Reading, sources_at
    from harness.suites.instances.sources import load_with_values

    problem = problem_named(problem_name) if problem_name else None
    reading, facts, status = Reading(input_format, precolours, weights, graph, complement), [], 0
    kind = reading.kind_for(problem)
    for file in files:
        try:
            is_stdin = file == STDIN
            sources, notes = ([reading.source(problem, file)], []) if is_stdin else sources_at(problem, [file], reading)
        except InputError as error:
            sources, notes, status = [], [str(error)], 2
        for note in notes:
            complain(note)
        for source in sources:
            try:
                facts.append({"file": source.place, "instance": source.name, **_facts(load_with_values(source, kind))})
            except InputError as error:
                complain(error)
                status = 2
                continue
            if not as_json:
                print("\n".join(map(printable, _lines(facts[-1]))))
    if as_json:
        print(json.dumps(facts, indent=2))
    return status


def _facts(loaded: "Loaded") -> dict[str, Any]:
    import numpy as np
    from scipy.sparse import csgraph, csr_array

    from harness.formats.text.labels import Labels
    from solvers.instance import FREE

    instance, count = loaded.instance, loaded.instance.graph.vertex_count
    offsets, neighbours = instance.graph.adjacency
    matrix = csr_array((np.ones(len(neighbours), bool), neighbours.copy(), offsets.copy()), shape=(count, count))
    return {
        "format": loaded.input_format,
        "n": count,
        "m": instance.graph.edge_count,
        "components": int(csgraph.connected_components(matrix, directed=False)[0]) if count else 0,
        "labels": Labels(loaded.naming.vertices.labels[:_MOST_LABELS]).texts(),
        "total_weight": int(instance.weights.sum()) if instance.is_weighted else None,
        "precoloured": int((instance.precolours != FREE).sum()),
        "notes": list(loaded.notes),
    }


def _lines(facts: dict[str, Any]) -> Iterator[str]:
    nouns = {"n": "vertex", "m": "edge", "components": "component"}
    yield f"{facts['file']}: {facts['format']}, {', '.join(counted(facts[key], nouns[key]) for key in nouns)}"
    yield f"  labels: {', '.join([*facts['labels'], *(['...'] if facts['n'] > _MOST_LABELS else [])])}"
    if facts["total_weight"] is not None:
        yield f"  weights: {facts['total_weight']:,} in total"
    if facts["precoloured"]:
        yield f"  precoloured: {counted(facts['precoloured'], 'vertex')}"
    yield from (f"  note: {note.removeprefix(facts['file'] + ': ')}" for note in facts["notes"])
