"""Calls a user's function in this process, as a run would, for a debugger. `widthbench show` prints the command."""

import faulthandler
import inspect
import json
import sys
import time
from pathlib import Path

from widthbench._base.namesakes import OURS

OURS.claim()
_LONGEST_TIMER_S = 1e9


def main(problem_name: str, target: str, instance_file: str, seed: str, time_limit: str, parameters: str) -> None:
    from harness.formats.graphs.reading import read_instance
    from harness.formats.text.files import read_text
    from harness.limits import Limits
    from harness.problems.catalogue import problem_named
    from harness.running.launchers.function import ready_call
    from harness.suites.entrants.functions import Function

    problem, settings = problem_named(problem_name), tuple(json.loads(parameters).items())
    instance = read_instance(read_text(Path(instance_file)), problem.vertex_data).instance
    function = Function(name="function", folder=Path.cwd(), target=target, settings=settings)
    limits = Limits(float(time_limit))
    call, theirs = ready_call(function, problem, instance, int(seed), limits.time_s)
    deadline = time.monotonic() + limits.time_s
    # In place of the kill after the grace period. It also ends foreign code, and prints where the function was.
    faulthandler.dump_traceback_later(min(limits.time_s + limits.grace_s, _LONGEST_TIMER_S), exit=True)
    with theirs.in_use():
        answer = call()
        for solution in answer if inspect.isgenerator(answer) else [answer]:
            print(solution, flush=True)
            if time.monotonic() > deadline:
                break
    faulthandler.cancel_dump_traceback_later()


if __name__ == "__main__":
    main(*sys.argv[1:])
