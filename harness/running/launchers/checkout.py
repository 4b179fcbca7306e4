"""Runs a built-in solver from another copy of widthbench's source, such as an earlier revision.

The two may differ in anything but the command line. So a server imports that copy once, and calls its `solve` for
each run. The answer is checked again here.
"""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from select import select

from harness.errors import InputError, InvalidSolution
from harness.formats.solutions.tree_decomposition import write_decomposition
from harness.formats.text.files import read_text
from harness.limits import Limits
from harness.problems.problem import Problem
from harness.running.launchers.attempt import KILLED, STOPPED, Attempt
from harness.running.processes.process_tree import die_with_parent
from harness.scratch import scratch_folder
from harness.store.rows import TracePoint
from harness.suites.entrants.kinds import InCheckout
from solvers.contract import Progress
from solvers.instance import Instance

_SERVER = """
import contextlib, io, json, sys
from harness.cli import main
for line in sys.stdin:
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        main(json.loads(line))
    print(json.dumps([out.getvalue(), err.getvalue()]), flush=True)
"""
_SERVERS: dict[Path, subprocess.Popen[bytes]] = {}


def run_in_checkout(
    entrant: InCheckout,
    problem: Problem,
    instance: Instance,
    seed: int,
    limits: Limits,
    interrupted: Callable[[], bool],
) -> Attempt:
    attempt = Attempt()
    with scratch_folder() as folder:
        file, output, given = (folder / name for name in (f"instance{problem.instance_ending}", "solution", "td"))
        file.write_bytes(problem.write_instance(instance))
        options = {"solver": entrant.spec, "seed": seed, "time-limit": limits.time_s, "memory-limit": limits.memory_mb}
        if instance.decomposition is not None:
            given.write_bytes(write_decomposition(instance.decomposition, instance.graph.vertex_count))
            options["td"] = given
        words = [f"--{key}={value}" for key, value in {**options, "output": output}.items()]
        out, err = _ask(entrant.root, ["solve", problem.name, str(file), "--json", *words], interrupted)
        if not out:
            attempt.fail("skipped" if err else "crash", err.strip() or "that revision of widthbench failed: see above")
            return attempt
        row = json.loads(out)
        attempt.solve_s, attempt.cpu_s, attempt.peak_mb = row["solve_s"], row["cpu_s"], row["peak_mb"]
        attempt.queued_s, attempt.exit_status = row.get("queued_s"), row.get("exit_status")
        attempt.abnormal = row.get("abnormal", False)
        attempt.failure, attempt.message = None if row["status"] == "ok" else row["status"], row["message"]
        # A revision that is older than this key tells of it only in these words.
        attempt.cut_short = row.get("cut_short", (attempt.message or "").startswith((STOPPED, KILLED)))
        if attempt.failure is None:
            try:
                attempt.best = Progress(
                    problem.read_solution(read_text(output), instance)[0], row["value"], row["bound"]
                )
                attempt.trace.append(TracePoint(row["solve_s"], row["value"], row["bound"]))
            except (InputError, InvalidSolution) as fault:
                attempt.fail("invalid", str(fault))
    return attempt


def _ask(root: Path, arguments: list[str], interrupted: Callable[[], bool]) -> list[str]:
    """Have the checkout's server run a command, and return what it printed to stdout and to stderr."""
    if root not in _SERVERS or _SERVERS[root].poll() is not None:
        _SERVERS[root] = subprocess.Popen(
            [sys.executable, "-P", "-B", "-c", _SERVER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": str(root)},
            preexec_fn=die_with_parent,
        )
    server, reply = _SERVERS[root], b""
    assert server.stdin and server.stdout
    try:
        server.stdin.write(json.dumps(arguments).encode() + b"\n")
        server.stdin.flush()
        while not interrupted() and not select([server.stdout], [], [], 0.1)[0]:
            pass
        reply = b"" if interrupted() else server.stdout.readline()
    finally:
        if not reply:
            server.kill()
            server.communicate()
    return json.loads(reply) if reply else ["", ""]
