"""`widthbench verify`."""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.options import ProblemName
from harness.cli.terminal import complain
from harness.errors import InputError, InvalidSolution


def verify(
    problem_name: ProblemName,
    instance_file: Annotated[Path, typer.Argument(metavar="INSTANCE")],
    solution_file: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A file, or - for stdin.")],
) -> int:
    """Check a solution and print its value. Exit status 1 means that it is malformed or wrong."""
    from harness.formats.text import read_text
    from harness.problems.catalogue import problem_named

    problem = problem_named(problem_name)
    instance = problem.read_instance(read_text(instance_file))
    text = read_text(solution_file)
    try:
        value = problem.verified_value(instance, *problem.read_solution(text, instance))
    except InputError as fault:
        complain(f"invalid: {fault}")
        return 1
    except InvalidSolution as fault:
        complain(f"invalid: {text.source}: {fault}")
        return 1
    print(value)
    return 0
