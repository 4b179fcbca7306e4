"""Reads and checks a solution's file, in whichever of its problem's formats it is."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from harness.errors import InputError, InvalidSolution
from harness.formats.solutions.shortfalls import ShortFile, ShortSolution
from harness.formats.text.files import Text
from harness.formats.text.labels import Naming
from harness.problems.problem import Problem
from solvers.instance import Instance
from solvers.specs import unknown

STANDARD, NAMES = "standard", "names"
_CONTENT = re.compile(rb"^[ \t]*+(?!c\b)[^\s#%]", re.MULTILINE)


class Checked(NamedTuple):
    form: str
    solution: Any
    value: int


def readable_form(problem: Problem, name: str) -> str:
    forms = [STANDARD, *([NAMES] if problem.named else []), *(form.name for form in problem.other_forms if form.read)]
    if name not in forms:
        raise unknown(f"{problem.name} solution format", name, forms)
    return name


def checked_as(form: str, problem: Problem, instance: Instance, naming: Naming, text: Text) -> Checked:
    """Read and check a solution in that format. If it is in the instance's own labels, so is any complaint."""
    if form == STANDARD:
        solution, stated = problem.read_solution(text, instance)
        return Checked(form, solution, problem.verified_value(instance, solution, stated))
    read = next((one.read for one in problem.other_forms if one.name == form), None)
    assert problem.named
    try:
        solution = read(text, instance, naming.vertices) if read else problem.named.read(text, naming)
        return Checked(form, solution, problem.check(instance, solution))
    except InvalidSolution as fault:
        raise type(fault)(naming.reworded(str(fault))) from None


def other_readings(problem: Problem, instance: Instance, naming: Naming, text: Text) -> Iterator[Checked]:
    """Yield each valid reading of the file in one of the problem's `other_forms`. An empty file has none."""
    for form in problem.other_forms:
        with suppress(InputError, InvalidSolution):
            if form.read and text.first_lines(rb"\s*c\s"):
                yield checked_as(form.name, problem, instance, naming, text)


def checked_output(problem: Problem, instance: Instance, text: Text, form: str) -> Checked:
    """Check a program's output, which names vertices by number. Another format counts only if its shape shows it."""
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


def is_blank(output: bytes, form: str = STANDARD) -> bool:
    """Return whether the output has nothing but comments, and a header if it is a table."""
    return next(islice(_CONTENT.finditer(output), int(form == NAMES), None), None) is None


def is_beyond_mending(problem: Problem, instance: Instance, text: Text, form: str) -> bool | None:
    """Return whether a rejected output would be wrong however it went on, or None if its format cannot show that.

    A last line without its line feed may have been cut anywhere, so it is not held against the program.
    """
    whole = Text(text.source, text.data[: text.data.rfind(b"\n") + 1])
    if is_blank(whole.data, form):
        return False
    if form == STANDARD:
        form = next((one.name for one in problem.other_forms if one.fits and one.fits(whole, instance)), form)
    if form in problem.open_ended:
        return None if is_blank(text.data[len(whole.data) :]) else False
    try:
        checked_output(problem, instance, whole, form)
    except (InputError, InvalidSolution) as fault:
        return not isinstance(fault, ShortFile | ShortSolution)
    return False
