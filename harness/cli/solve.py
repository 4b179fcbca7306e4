"""`widthbench solve`."""

import json
import platform
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from harness.cli.options import MemoryLimit, ProblemName, Seed, TimeLimit
from harness.cli.terminal import complain
from harness.errors import InputError
from harness.formats.text import COMPRESSIONS, STDIN, read_text, write_file
from harness.limits import Limits

if TYPE_CHECKING:
    from harness.problems.problem import Export, Problem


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
    output_format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="standard; for treewidth also inddgo or graphviz. Default: by --output's ending."
        ),
    ] = None,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the certificate of the bound here, if there is one.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the measurements in place of the solution.")] = False,
) -> int:
    """Solve one instance and print the checked solution. SIGTERM gets the best so far at once."""
    text = read_text(file)
    # Before the slow imports, so that an early signal still gets an answer; after reading, since stdin may never end.
    signals: list[int] = []
    signal.signal(signal.SIGTERM, lambda number, _frame: signals.append(number))

    from harness.problems.catalogue import problem_named
    from harness.running.measuring import measure
    from harness.suites.entrants import entrant_named
    from harness.suites.sources import FileSource

    problem = problem_named(problem_name)
    entrant = entrant_named(problem.name, solver)
    export = _export_for(problem, output_format, output)
    certificates = problem.require_certificates() if certificate else None
    _require_writable(output, "solution", file, td)
    _require_writable(certificate, "certificate", file, td, output)
    source, limits = FileSource(file, td), Limits().overridden(time_limit, memory_limit)
    instance = source.parse(problem, text)
    result, attempt = measure(problem, instance, entrant, seed, limits, lambda: bool(signals), one_limit=True)

    if result.value is None:
        complain(f"{result.status}: {result.message}")
    elif output or not as_json:
        solution = attempt.best.solution
        data = export.write(solution) if export else problem.write_solution(solution, instance, result.value)
        if output:
            write_file(output, data)
        else:
            sys.stdout.buffer.write(data)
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


def _require_writable(target: Path | None, what: str, *others: Path | None) -> None:
    if target and (target.is_dir() or not target.parent.is_dir()):
        raise InputError(target, "cannot be written: it is a folder, or its folder does not exist")
    if target and target.resolve() in [path.resolve() for path in others if path]:
        raise InputError(target, f"the {what} would overwrite this file")


def _export_for(problem: "Problem", name: str | None, output: Path | None) -> "Export | None":
    """None for the problem's standard format."""
    from solvers.specs import unknown

    if name is None:
        endings = [ending.lower() for ending in output.suffixes if ending.lower() not in COMPRESSIONS] if output else []
        return next((export for export in problem.exports if endings and endings[-1] in export.endings), None)
    formats = {"standard": None, **{export.name: export for export in problem.exports}}
    if name not in formats:
        raise unknown(f"{problem.name} output format", name, formats)
    return formats[name]
