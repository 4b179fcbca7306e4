"""Calls a user's function in this process, as a run would, for a debugger. `widthbench show` prints the command."""

import inspect
import json
import sys
from pathlib import Path

from widthbench._namesakes import OURS

OURS.claim()


def main(problem_name: str, target: str, instance_file: str, seed: str, time_limit: str, parameters: str) -> None:
    from harness.formats.graphs.reading import read_instance
    from harness.formats.text.files import read_text
    from harness.problems.catalogue import problem_named
    from harness.running.launchers.function import ready_call
    from harness.suites.entrants.functions import Function

    problem, settings = problem_named(problem_name), tuple(json.loads(parameters).items())
    instance = read_instance(read_text(Path(instance_file)), problem.vertex_data).instance
    function = Function(name="function", folder=Path.cwd(), target=target, settings=settings)
    call, theirs = ready_call(function, problem, instance, int(seed), float(time_limit))
    with theirs.in_use():
        answer = call()
        for solution in answer if inspect.isgenerator(answer) else [answer]:
            print(solution)


if __name__ == "__main__":
    main(*sys.argv[1:])
