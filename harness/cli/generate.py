"""`widthbench generate`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.shared.options import Seed
from harness.cli.solvers import print_entry
from harness.errors import InputError, UsageError, printable
from harness.formats.text.files import write_file


def generate(
    spec: Annotated[
        str | None,
        typer.Argument(metavar="[SPEC]", help="A generator, as in lewis:n=100,k=3,q=0.1. Without it, list them."),
    ] = None,
    problem_name: Annotated[
        str | None,
        typer.Option(
            "--problem",
            metavar="PROBLEM",
            help="The problem whose files to write. "
            "Default: mhv if the SPEC has k or q, mwis if it has max_weight, or else treewidth.",
        ),
    ] = None,
    seed: Seed = 1,
    count: Annotated[int, typer.Option(metavar="N", min=1, help="How many instances, with consecutive seeds.")] = 1,
    output: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH", help="A file if it has an ending such as .gr, and else a folder. Default: stdout."
        ),
    ] = None,
) -> None:
    """Write generated instances, the same ones that a suite with these settings runs."""
    from harness.formats.graphs.catalogue import format_by_ending
    from harness.problems.catalogue import PROBLEMS, problem_named
    from harness.suites.instances.generators import GENERATORS
    from harness.suites.instances.sources import generated
    from harness.suites.instances.vertex_data import VERTEX_DATA
    from solvers.specs import parse_spec

    with_data = {name: VERTEX_DATA[problem.vertex_data] for name, problem in PROBLEMS.items() if problem.vertex_data}
    if spec is None:
        for name, model in GENERATORS.items():
            print_entry(name, model.__doc__ or "", model)
        for name, drawn in with_data.items():
            print_entry(f"(any, for {name})", drawn.__doc__ or "", drawn)
        return
    name, settings = parse_spec(spec)
    implied = (name for name, data in with_data.items() if settings.keys() & data.model_fields)
    problem = problem_named(problem_name or next(implied, "treewidth"))
    sources = generated(problem, name, settings, range(seed, seed + count))
    if reason := sources[0].impossibility():
        raise UsageError(reason)
    to_folder = output is not None and (output.is_dir() or not format_by_ending(output))
    if count > 1 and not to_folder:
        raise UsageError("several instances need a folder: add --output FOLDER")

    for source in sources:
        data = problem.write_instance(source.load(problem.vertex_data).instance)
        if output is None:
            sys.stdout.buffer.write(data)
            continue
        path = output / f"{source.name}{problem.instance_ending}" if to_folder else output
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(path.parent, f"cannot be made: {(error.strerror or '').lower()}") from None
        write_file(path, data)
        print(printable(path))
