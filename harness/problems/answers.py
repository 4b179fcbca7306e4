"""Reads and checks a solution's file, in whichever of its problem's formats it is."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from harness.errors import InputError, InvalidSolution
from harness.formats.text.files import Text
from harness.formats.text.labels import Naming
from harness.problems.problem import Problem
from solvers.instance import Instance
from solvers.specs import unknown

STANDARD, NAMES = "standard", "names"


class Checked(NamedTuple):
    form: str
    solution: Any
    value: int


def readable_form(problem: Problem, name: str) -> str:
    forms = [STANDARD, *[NAMES] * bool(problem.named), *(form.name for form in problem.other_forms if form.read)]
    if name not in forms:
        raise unknown(f"{problem.name} solution format", name, forms)
    return name


def checked_as(form: str, problem: Problem, instance: Instance, naming: Naming, text: Text) -> Checked:
    """The verdict on a solution in the instance's own labels uses those."""
    if form == STANDARD:
        solution, stated = problem.read_solution(text, instance)
        return Checked(form, solution, problem.verified_value(instance, solution, stated))
    read = next((one.read for one in problem.other_forms if one.name == form), None)
    assert problem.named
    try:
        solution = read(text, instance, naming.vertices) if read else problem.named.read(text, naming)
        return Checked(form, solution, problem.check(instance, solution))
    except InvalidSolution as fault:
        raise InvalidSolution(naming.reworded(str(fault))) from None


def other_readings(problem: Problem, instance: Instance, naming: Naming, text: Text) -> Iterator[Checked]:
    """Those that are valid, besides the standard one. An empty file is none."""
    for form in problem.other_forms:
        with suppress(InputError, InvalidSolution):
            if form.read and text.first_lines(rb"\s*c\s"):
                yield checked_as(form.name, problem, instance, naming, text)


def checked_output(problem: Problem, instance: Instance, text: Text, form: str) -> Checked:
    """Of a program. It knows the vertices by their numbers, and is held to its format where another could be meant."""
    naming = Naming.by_number(instance.graph.vertex_count)
    try:
        return checked_as(form, problem, instance, naming, text)
    except (InputError, InvalidSolution) as fault:
        for other in other_readings(problem, instance, naming, text) if form == STANDARD else ():
            if any(one.name == other.form and one.fits for one in problem.other_forms):
                return other
            advice = f'if it is meant as a {other.form}, give the solver solution_format = "{other.form}" in a suite'
            raise InvalidSolution(f"{fault}; {advice}") from None
        raise
