"""`widthbench convert`."""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.shared.options import Complement, GraphOf, InputFormat, Precolours, ValuesFor, Weights
from harness.display.text.terminal import complain
from harness.errors import InputError, printable
from harness.formats.text.files import STDIN, ending_of, without_compression, write_file
from harness.names import counted


def convert(
    file: Annotated[Path, typer.Argument(metavar="IN", help="A file in any format, or - for stdin.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help="The labels go beside it, into OUT.labels.csv.")],
    output_format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="pace, dimacs, metis, graphml, edges or csv. Default: what the ending of OUT suggests."
        ),
    ] = None,
    input_format: InputFormat = None,
    graph: GraphOf = None,
    complement: Complement = False,
    problem_name: ValuesFor = None,
    precolours: Precolours = None,
    weights: Weights = None,
) -> None:
    """Write a graph in another format, with its vertices numbered from 1, and a table of their labels."""
    from harness.cli.shared.solution_output import require_writable
    from harness.formats.graphs.writing import OUTPUTS, columns_of, write_labels
    from harness.problems.catalogue import problem_named
    from harness.suites.instances.folders import Reading
    from harness.suites.instances.sources import load_with_values
    from solvers.specs import unknown

    if target == STDIN or not target.name:
        raise InputError(target, "name a file to write, since the table of labels goes beside it")
    name = output_format or next((name for name, one in OUTPUTS.items() if ending_of(target) in one.endings), None)
    if name is None:
        endings = ", ".join(one.endings[0] for one in OUTPUTS.values())
        raise InputError(target, f"end the name in one of {endings}, or give --output-format")
    if name not in OUTPUTS:
        raise unknown("output format", name, OUTPUTS)
    problem = problem_named(problem_name) if problem_name else None
    reading = Reading(input_format, precolours, weights, graph, complement)
    table = Path(f"{without_compression(target)}.labels.csv")
    source = reading.source(problem, file)
    require_writable(target, "graph", file, source.values)
    require_writable(table, "table of labels", file, source.values)

    loaded = load_with_values(source, reading.kind_for(problem))
    for note in loaded.notes:
        complain(note)
    # The headers of twin-width and treedepth differ from treewidth's by a word.
    if problem and name == "pace" and problem.instance_ending == ".gr":
        write_file(target, problem.write_instance(loaded.instance))
    else:
        write_file(target, OUTPUTS[name].write(loaded))
    write_file(table, write_labels(loaded))
    for column in columns_of(loaded).keys() - {"label", *OUTPUTS[name].holds}:
        complain(f"{name} has no place for the {column}s, so they are only in {table}")
    size = f"{counted(len(loaded.naming.vertices), 'vertex')} and {counted(loaded.instance.graph.edge_count, 'edge')}"
    print(printable(f"Wrote {size} to {target}, and the labels to {table}"))
