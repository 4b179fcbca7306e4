"""`widthbench generate`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.browsing import print_entry
from harness.cli.options import Seed
from harness.errors import InputError, UsageError, printable


def generate(
    spec: Annotated[
        str | None, typer.Argument(metavar="SPEC", help="As in lewis:n=100,k=3,q=0.1. Without it, list the generators.")
    ] = None,
    problem_name: Annotated[
        str | None,
        typer.Option("--problem", metavar="PROBLEM", help="Default: mhv if k or q is given, and otherwise treewidth."),
    ] = None,
    seed: Seed = 1,
    count: Annotated[int, typer.Option(metavar="N", min=1, help="Instances, with consecutive seeds.")] = 1,
    output: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH", help="A file, by its ending (.gr, .txt.xz, ...), or else a folder. Default: stdout."
        ),
    ] = None,
) -> None:
    """Write generated instances, the same ones that a suite with these settings runs."""
    from harness.formats.text import write_file
    from harness.problems.catalogue import problem_named
    from harness.suites.generators import GENERATORS, Precolouring
    from harness.suites.sources import generated, instance_name
    from solvers.specs import parse_spec

    if spec is None:
        for name, model in GENERATORS.items():
            print_entry(name, model.__doc__ or "", model)
        print_entry("(any, for mhv)", Precolouring.__doc__ or "", Precolouring)
        return
    name, settings = parse_spec(spec)
    problem = problem_named(problem_name or ("mhv" if settings.keys() & Precolouring.model_fields else "treewidth"))
    sources = generated(problem, name, settings, range(seed, seed + count))
    if reason := sources[0].impossibility():
        raise UsageError(reason)
    to_folder = output is not None and (output.is_dir() or instance_name(output) == output.name)
    if count > 1 and not to_folder:
        raise UsageError("several instances need a folder: add --output FOLDER")

    for source in sources:
        data = problem.write_instance(source.load(problem))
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
