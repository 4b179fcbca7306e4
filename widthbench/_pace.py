"""The programs `widthbench-treewidth` and its like, which stand in for FlowCutter and other PACE solvers."""

import argparse
import signal
from functools import partial
from pathlib import Path

from widthbench.__main__ import guarded
from widthbench._base.signals import StopRequest


def _main(problem: str) -> int:
    stop = StopRequest(signal.SIGTERM, signal.SIGINT)
    parser = argparse.ArgumentParser(
        prog=f"widthbench-{problem}",
        description=f"Solve {problem} with `auto` until SIGTERM, Ctrl-C or a proof, and print the checked solution.",
    )
    parser.add_argument("-s", "--seed", type=int, default=1, help="the seed of all random choices")
    parser.add_argument("--wait", action="store_true", help="after a proof, print it and wait for the signal")
    parser.add_argument("file", nargs="?", type=Path, default=Path("-"), help="the graph; by default, stdin")
    arguments = parser.parse_args()

    def solve() -> int:
        from harness.cli import with_exit_status
        from harness.cli.pace import solve_until_stopped

        # Callers pass any integer as the seed.
        seed = arguments.seed % 2**63
        return with_exit_status(partial(solve_until_stopped, problem, arguments.file, seed, stop, arguments.wait))

    return guarded(solve)


treewidth, twinwidth, treedepth = (partial(_main, problem) for problem in ("treewidth", "twinwidth", "treedepth"))
