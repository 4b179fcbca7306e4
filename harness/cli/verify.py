"""`widthbench verify`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from harness.cli.shared.options import (
    Complement,
    GraphOf,
    InputFormat,
    MemoryLimit,
    OutputFormat,
    Precolours,
    ProblemName,
    TimeLimit,
    Weights,
)
from harness.display.text.terminal import complain
from harness.errors import InputError, InvalidSolution, UsageError
from harness.formats.text.files import Text, read_text
from harness.limits import Limits

if TYPE_CHECKING:
    from harness.formats.graphs.reading import Loaded
    from harness.problems.answers import Checked
    from harness.problems.problem import Problem
    from harness.suites.entrants.kinds import Entrant
    from solvers.instance import Instance


class _Rejected(Exception):
    """The solution or certificate is rejected, and the message says why."""


def verify(
    problem_name: ProblemName,
    instance_file: Annotated[Path, typer.Argument(metavar="INSTANCE", help="The instance's file.")],
    solution_file: Annotated[Path, typer.Argument(metavar="SOLUTION", help="The solution's file, or - for stdin.")],
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also check this certificate of a bound.")
    ] = None,
    solver: Annotated[
        str | None, typer.Option(metavar="SPEC", help="Confirm the certificate's bound with this exact solver.")
    ] = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="If the solution is valid, write it here in --output-format.")
    ] = None,
    output_format: OutputFormat = None,
    input_format: InputFormat = None,
    precolours: Precolours = None,
    weights: Weights = None,
    graph: GraphOf = None,
    complement: Complement = False,
    solution_format: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The format of SOLUTION, as for --output-format. Default: it is detected."),
    ] = None,
) -> int:
    """Check a solution and print its value. Exit status 1 means that it is malformed or wrong."""
    from harness.cli.shared.solution_output import Answer, require_writable
    from harness.problems.answers import readable_form
    from harness.problems.catalogue import problem_named
    from harness.suites.entrants.kinds import entrant_named
    from harness.suites.instances.folders import Reading

    problem = problem_named(problem_name)
    if certificate is None and (solver or time_limit or memory_limit):
        raise UsageError("--solver and the limits are for re-solving a --certificate")
    if certificate:
        problem.require_certificates()
    entrant = entrant_named(problem.name, solver) if solver else None
    if output_format and not output:
        raise UsageError("--output-format is for --output")
    answer = Answer.asked(problem, output_format, output)
    form = solution_format and readable_form(problem, solution_format)
    source = Reading(input_format, precolours, weights, graph, complement).source(problem, instance_file)
    require_writable(output, "solution", instance_file, solution_file, certificate, source.values)
    loaded = source.load(problem.vertex_data)
    for note in loaded.notes:
        complain(note)
    text, proof = read_text(solution_file), read_text(certificate) if certificate else None
    try:
        with _judging(text):
            _, solution, value = _checked(problem, loaded, text, form)
        if proof:
            limits = Limits().overridden(time_limit, memory_limit)
            print(_certified(problem, loaded.instance, value, proof, entrant, limits))
    except _Rejected as verdict:
        complain(verdict)
        return 1
    if output:
        answer.write(solution, loaded, value)
    print(value)
    return 0


def _checked(problem: "Problem", loaded: "Loaded", text: Text, form: str | None) -> "Checked":
    """Read and check the solution, in the standard format if possible. Tell the user of any other format that fits."""
    from harness.problems.answers import NAMES, STANDARD, checked_as, other_readings

    reading = problem, loaded.instance, loaded.naming, text
    if form:
        return checked_as(form, *reading)
    other = next(other_readings(*reading), None)
    try:
        checked = checked_as(NAMES if problem.named and problem.named.fits(text) else STANDARD, *reading)
    except (InputError, InvalidSolution) as fault:
        if other is None:
            for meant in (one for one in problem.other_forms if one.fits and one.fits(text, loaded.instance)):
                checked_as(meant.name, *reading)
            raise
        if not any(one.name == other.form and one.fits for one in problem.other_forms):
            cause = getattr(fault, "cause", fault)
            complain(f"{text.source}: read as a {other.form}, since it is no standard solution ({cause})")
        return other
    if other and other.value != checked.value:
        complain(
            f"{text.source}: read in the {checked.form} format, with the value {checked.value}, but it is also valid "
            f"as a {other.form}, with the value {other.value}: choose with --solution-format {checked.form} "
            f"or {other.form}"
        )
    return checked


@contextmanager
def _judging(text: Text) -> Iterator[None]:
    try:
        yield
    except InputError as fault:
        raise _Rejected(f"invalid: {fault}") from None
    except InvalidSolution as fault:
        raise _Rejected(f"invalid: {text.source}: {fault}") from None


def _certified(
    problem: "Problem", instance: "Instance", value: int, text: Text, entrant: "Entrant | None", limits: Limits
) -> str:
    """Check the certificate, and return a sentence that says what it shows."""
    certificates = problem.require_certificates()
    with _judging(text):
        certificate, bound = certificates.read(text)
        smaller = certificates.check(instance, certificate)
        if problem.is_better(value, bound):
            raise InvalidSolution(f"it states the bound {bound}, but the solution has the value {value}")
    size = f"{smaller.graph.vertex_count} vertices and {smaller.graph.edge_count} edges"
    sound = f"The certificate is {certificates.kind} of the graph, with {size}."
    if entrant is None:
        return f"{sound} Its bound of {bound} is a claim until --solver confirms it."

    from harness.running.worker.measurement import measure

    result, _ = measure(problem, smaller, entrant, 1, limits, lambda: False)
    if result.value is not None and problem.is_better(result.value, bound):
        raise _Rejected(f"invalid: {text.source}: it states the bound {bound}, but {entrant.spec} finds {result.value}")
    if result.bound is None or problem.is_better(result.bound, bound):
        reason = result.message or f"{entrant.spec} proves no such bound"
        doubt = f"its bound of {bound} is open: {reason}"
        raise _Rejected(f"unconfirmed: {text.source} is {certificates.kind}, but {doubt}")
    conclusion = ", so the solution is optimal" if value == bound else ""
    return f"{sound} {entrant.spec} confirms its bound of {bound}{conclusion}."
