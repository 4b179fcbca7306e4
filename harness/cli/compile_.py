"""`widthbench compile`."""

from typing import Annotated

import typer

from harness.display.text.terminal import complain
from harness.errors import UsageError, printable


def compile_(
    problems: Annotated[
        list[str] | None, typer.Argument(metavar="[PROBLEM]...", help="Compile only the solvers of these problems.")
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="How many processes compile. Default: one for each core, up to four."),
    ] = None,
) -> int:
    """Compile the built-in solvers now, so that no later command has to."""
    from importlib.util import find_spec

    from harness.cli.shared.progress import progress_bar
    from harness.names import counted
    from harness.problems.catalogue import PROBLEMS, problem_named
    from harness.running.coordinator.compilation import compile_all
    from harness.running.coordinator.pool import Pool
    from harness.running.worker.tasks import Failed, Task
    from harness.suites.entrants.kinds import BuiltIn
    from solvers.compiler.cache import VARIABLE, cache_directory, is_temporary
    from solvers.machine import cores
    from solvers.registry import solvers_for

    if is_temporary():
        raise UsageError(f"the cache folder cannot be written: set {VARIABLE} to one that can")
    entrants = {
        BuiltIn.named(problem, solver.name)
        for problem in [problem_named(name).name for name in problems or PROBLEMS]
        for solver in solvers_for(problem).values()
        if not solver.optional or all(map(find_spec, solver.libraries))
    }
    jobs, results = jobs or min(cores(), 4), {}
    with progress_bar("what is compiled so far is kept") as bar, Pool[Task](jobs) as pool:
        bar.begin("Compiling", len(entrants))
        for entrant, result in compile_all(pool, entrants, jobs, with_harness=True):
            results[entrant] = result
            bar.advance("Compiling")
    failures = {entrant: result for entrant, result in results.items() if isinstance(result, Failed)}
    for entrant, failure in failures.items():
        complain(f"cannot compile {entrant.name} for {entrant.problem}: {failure.message}")
    state = "compiled" if True in results.values() else "compiled already"
    print(printable(f"{counted(len(results) - len(failures), 'solver')} {state}, in {cache_directory()}"))
    return 2 if failures else 0
