"""`widthbench solvers`."""

from typing import TYPE_CHECKING, Annotated, Literal, get_args, get_origin

import typer

from harness.errors import printable

if TYPE_CHECKING:
    from pydantic import BaseModel


def solvers(
    problem: Annotated[
        str | None, typer.Argument(metavar="[PROBLEM]", help="List only this problem's solvers.")
    ] = None,
) -> None:
    """List the solvers, with their parameters and defaults."""
    from harness.problems.catalogue import PROBLEMS, problem_named
    from harness.suites.entrants.functions import installed_functions
    from solvers.registry import solvers_for

    for entry in [problem_named(problem)] if problem else PROBLEMS.values():
        print(f"{entry.name}: {entry.goal}")
        for solver in solvers_for(entry.name).values():
            print_entry(solver.name, solver.summary, solver.parameters)
        for name, target in installed_functions(entry.name).items():
            taken = " Not used, since its name is taken." if name in solvers_for(entry.name) else ""
            print(printable(f"  {name:<15} Installed: {target}.{taken}"))
        print()


def print_entry(name: str, summary: str, parameters: "type[BaseModel]") -> None:
    from solvers.specs import format_value

    print(f"  {name:<15} {summary}")
    for key, field in parameters.model_fields.items():
        setting = key if field.is_required() or field.default is None else f"{key}={format_value(field.default)}"
        choices = f"One of {', '.join(get_args(field.annotation))}." if get_origin(field.annotation) is Literal else ""
        print(f"{'':<20}{setting:<24}{' '.join(filter(None, (field.description, choices)))}".rstrip())
