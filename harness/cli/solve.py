"""`widthbench solve`."""

import json
import platform
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.options import MemoryLimit, ProblemName, Seed, TimeLimit
from harness.cli.terminal import complain
from harness.errors import InputError
from harness.formats.text import STDIN, read_text, write_file
from harness.limits import Limits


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
    as_json: Annotated[bool, typer.Option("--json", help="Print the measurements in place of the solution.")] = False,
) -> int:
    """Solve one instance and print the checked solution. SIGTERM gets the best so far at once."""
    text = read_text(file)
    # Before the slow imports, so that an early signal still gets an answer; after reading, since stdin may never end.
    signals: list[int] = []
    signal.signal(signal.SIGTERM, lambda number, _frame: signals.append(number))

    from harness.problems.catalogue import problem_named
    from harness.running.measuring import measure
    from harness.suites.entrants import BuiltIn
    from harness.suites.sources import FileSource

    problem = problem_named(problem_name)
    entrant = BuiltIn.named(problem.name, solver)
    if output and (output.is_dir() or not output.parent.is_dir()):
        raise InputError(output, "cannot be written: it is a folder, or its folder does not exist")
    if output and output.resolve() in [path.resolve() for path in (file, td) if path]:
        raise InputError(output, "the solution would overwrite this input")
    source, limits = FileSource(file, td), Limits().overridden(time_limit, memory_limit)
    instance = source.parse(problem, text)
    result, attempt = measure(problem, instance, entrant, seed, limits, lambda: bool(signals), one_limit=True)

    if result.value is None:
        complain(f"{result.status}: {result.message}")
    elif output:
        write_file(output, problem.write_solution(attempt.best.solution, instance, result.value))
    elif not as_json:
        sys.stdout.buffer.write(problem.write_solution(attempt.best.solution, instance, result.value))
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
