"""`widthbench solve`."""

import json
import platform
import signal
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.shared.options import (
    Complement,
    GraphOf,
    InputFormat,
    MemoryLimit,
    OutputFormat,
    Precolours,
    ProblemName,
    Seed,
    TimeLimit,
    Weights,
)
from harness.display.text.terminal import complain
from harness.formats.text.files import STDIN, read_raw, read_text, write_file
from harness.limits import Limits
from widthbench._base.signals import StopRequest


def solve(
    problem_name: ProblemName,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The instance, or - for stdin.")],
    solver: Annotated[str, typer.Option(metavar="SPEC", help="A solver, as in tuple-dp:W=256,join=merge.")] = "auto",
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    seed: Seed = 1,
    td: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The tree decomposition for a dynamic program, nice or not.")
    ] = None,
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the solution here, not to stdout.")] = None,
    output_format: OutputFormat = None,
    input_format: InputFormat = None,
    precolours: Precolours = None,
    weights: Weights = None,
    graph: GraphOf = None,
    complement: Complement = False,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the certificate of the bound here, if there is one.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the measurements in place of the solution.")] = False,
) -> int:
    """Solve one instance and print the checked solution. On SIGTERM, print the incumbent at once."""
    stop = StopRequest(signal.SIGTERM)
    with stop.reading():
        raw = read_raw(file)
    text = read_text(file, raw)

    from harness.cli.shared.solution_output import Answer, require_writable
    from harness.problems.catalogue import problem_named
    from harness.running.first_call import PromptSolver, without_waiting
    from harness.suites.entrants.kinds import entrant_named
    from harness.suites.instances.folders import Reading

    problem = problem_named(problem_name)
    entrant = entrant_named(problem.name, solver)
    answer, certificates = Answer.asked(problem, output_format, output), certificate and problem.require_certificates()
    source = Reading(input_format, precolours, weights, graph, complement).source(problem, file, td)
    require_writable(output, "solution", file, td, source.values)
    require_writable(certificate, "certificate", file, td, output)
    prompt = PromptSolver(problem, entrant, complain)
    with without_waiting():
        loaded, limits = source.parse(problem.vertex_data, text), Limits().overridden(time_limit, memory_limit)
    instance, naming = loaded.instance, loaded.naming
    for note in loaded.notes:
        complain(note)
    with without_waiting():
        result, attempt = prompt.measure(instance, seed, limits, stop)

    if result.value is not None and result.bound is not None and problem.is_better(result.value, result.bound):
        refuted = f"refuted: the bound is {result.bound}, but {result.value} is attained"
        result = result._replace(message="; ".join(filter(None, (refuted, result.message))))
        complain(refuted)
    if result.abnormal:
        complain(f"{entrant.spec} gave this solution, and then ended abnormally: {result.message}")
    elif attempt.best.note and result.value is not None and not as_json:
        complain(attempt.best.note)
    if result.value is None:
        complain(f"{result.status}: {result.message}")
    elif output or not as_json:
        with without_waiting():
            answer.write(attempt.best.solution, loaded, result.value)
        if answer.has_numbers and not naming.is_by_number:
            complain("the solution has numbers that count from 1: for the file's own labels, add --output-format names")
    if certificate and certificates:
        if result.bound is None or attempt.best.certificate is None:
            complain(f"{entrant.spec} has found no certificate, so {certificate} is not written")
        else:
            write_file(certificate, certificates.write(attempt.best.certificate, result.bound))
    if as_json:
        asked = {
            "problem": problem.name,
            "instance": "stdin" if file == STDIN else source.name,
            "n": instance.graph.vertex_count,
            "m": instance.graph.edge_count,
            "solver": entrant.spec,
            "seed": seed,
            "time_limit_s": limits.time_s,
        }
        verdict = {"optimal": result.value is not None and result.value == result.bound, "machine": platform.node()}
        print(json.dumps(asked | result._asdict() | verdict | {"started_at": result.started_at.isoformat()}))
    return 1 if result.value is None else 0
