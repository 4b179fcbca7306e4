"""Runs a user's program by the PACE protocol: instance on stdin, solution on stdout, SIGTERM at the limit."""

import errno
import os
import re
import resource
import signal
import subprocess
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import psutil

from harness.errors import InputError, InvalidSolution
from harness.formats.text.files import as_text
from harness.limits import Limits
from harness.problems.answers import STANDARD, checked_output
from harness.problems.problem import Problem
from harness.running.launchers.attempt import KILLED, NO_SOLUTION, STOPPED, Attempt
from harness.running.launchers.output import REPORT, Account
from harness.running.processes.process_tree import adopting
from harness.running.processes.supervisor import Exit, Order, clear_the_way, peak_resident_bytes, supervise
from harness.store.rows import TracePoint
from harness.suites.entrants.programs import Command
from solvers.budget import now
from solvers.instance import Instance

_MOST_OUTPUT_BYTES = 1 << 30
_NO_PROGRAM = "it is no program for this machine. A script needs a first line such as #!/usr/bin/env python3"


def run_external(
    command: Command, problem: Problem, instance: Instance, seed: int, limits: Limits, interrupted: Callable[[], bool]
) -> Attempt:
    """The program gets the instance in the problem's plain format, whatever the user's file looked like."""
    with tempfile.TemporaryDirectory(prefix="widthbench-") as folder:
        instance_file, output_file = Path(folder, f"instance{problem.instance_ending}"), Path(folder, "solution")
        instance_file.write_bytes(problem.write_instance(instance))
        values = {"instance": instance_file, "output": output_file, "seed": seed, "time_limit": limits.time_s}
        run = _ProgramRun(command, problem, limits, interrupted, output_file)
        clear_the_way()
        try:
            with adopting() as strangers:
                exit_ = run.execute(command.arguments(values), instance_file, strangers)
        except (OSError, ValueError) as error:
            cause = _NO_PROGRAM if getattr(error, "errno", 0) == errno.ENOEXEC else getattr(error, "strerror", error)
            run.attempt.fail("crash", f"cannot start {command.words[0]}: {cause}")
            return run.attempt
        if command.mentions("output") and output_file.is_file():
            with suppress(OSError), output_file.open("rb") as file:
                run.output += file.read(min(output_file.stat().st_size, _MOST_OUTPUT_BYTES + 1))
    return run.conclude(exit_, instance)


class _ProgramRun:
    def __init__(
        self, command: Command, problem: Problem, limits: Limits, interrupted: Callable[[], bool], output_file: Path
    ) -> None:
        self._command, self._problem, self._limits = command, problem, limits
        self._interrupted, self._output_file = interrupted, output_file
        self._started, self._terminated = now(), False
        self._account = Account(problem, lambda: now() - self._started)
        self.attempt, self.output = Attempt(), bytearray()
        self.attempt.listen(self._account)

    def execute(self, arguments: list[str], instance_file: Path, strangers: set[psutil.Process]) -> Exit:
        pipe, command = subprocess.PIPE, self._command
        environment = command.relocation.environment() if command.relocation else None
        with instance_file.open("rb") as stdin:
            started = self._started = now()
            process = subprocess.Popen(
                arguments, stdin=stdin, stdout=pipe, stderr=pipe, cwd=command.folder, env=environment, process_group=0
            )

        is_answer = not command.mentions("output")

        def receive(chunk: bytes) -> None:
            self.attempt.stdout.receive(chunk)
            if is_answer:
                self.output += chunk

        def decide() -> Order:
            if not self._terminated and now() >= started + self._limits.time_s:
                self._terminated = True
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, signal.SIGTERM)
            overdue = now() > started + self._limits.time_s + self._limits.grace_s
            if overdue or self._output_bytes() > _MOST_OUTPUT_BYTES or self._interrupted():
                return Order.KILL
            return Order.WAIT_FOR_ALL if self._terminated else Order.WAIT

        assert process.stdout and process.stderr
        # The supervisor collects the process, and Popen must not try to.
        process.returncode = 0
        with process.stdout, process.stderr:
            pipes = {process.stdout.fileno(): receive, process.stderr.fileno(): self.attempt.stderr.receive}
            exit_ = supervise(process.pid, started, pipes, lambda: self._limits.memory_mb * 2**20, decide, strangers)
        assert exit_
        self.attempt.solve_s = exit_.ended - started
        return exit_

    def _output_bytes(self) -> int:
        with suppress(OSError):
            return max(self._output_file.stat().st_size, len(self.output))
        return len(self.output)

    def conclude(self, exit_: Exit, instance: Instance) -> Attempt:
        attempt, limits = self.attempt, self._limits
        attempt.cpu_s, attempt.queued_s, attempt.exit_status = exit_.cpu_s, exit_.queued_s, exit_.code
        # The kernel's own peak starts from this process's, so it tells nothing about a program that stayed below that.
        reported = exit_.reported_peak_bytes
        if reported <= peak_resident_bytes(resource.getrusage(resource.RUSAGE_SELF)):
            reported = 0
        attempt.peak_mb = max(reported, exit_.sampled_peak_bytes) / 2**20 or None

        attempt.add_account(self._account, is_whole=exit_.code >= 0)
        if (attempt.peak_mb or 0) > limits.memory_mb:
            attempt.fail("memout", limits.describe_memout())
        elif len(self.output) > _MOST_OUTPUT_BYTES:
            attempt.fail("invalid", f"more than {_MOST_OUTPUT_BYTES >> 20} MB of output")
        else:
            self._read_answer(exit_, instance)
        return attempt

    def _read_answer(self, exit_: Exit, instance: Instance) -> None:
        """A valid answer counts, however the program ended. Without one, its ending says what went wrong."""
        attempt, text = self.attempt, as_text("output", bytes(self.output))
        try:
            _, solution, value = checked_output(self._problem, instance, text, self._command.solution_format)
        except (InputError, InvalidSolution) as fault:
            wrote = len(self.output) > 1 << 20 or bool(REPORT.sub(b"", self.output).strip())
            # A signal may have cut the output short, and after a failure it may be an error message.
            meant_it = exit_.code == 0 or (exit_.code > 0 and wrote and isinstance(fault, InvalidSolution))
            verdict = f" ({fault})" if wrote else ""
            if self._terminated and not (wrote and meant_it):
                attempt.fail("timeout", attempt.stderr.after(NO_SOLUTION + verdict))
            elif meant_it:
                attempt.fail("invalid", attempt.stderr.after(self._with_advice(fault)))
            else:
                attempt.fail("crash", attempt.stderr.after(exit_.describe() + verdict))
            return
        attempt.best = replace(attempt.best, solution=solution, value=value)
        attempt.trace = attempt.trace or [TracePoint(attempt.solve_s or 0.0, value, None)]
        is_ours = (self._terminated and exit_.is_by(signal.SIGTERM)) or (exit_.killed and exit_.is_by(signal.SIGKILL))
        if exit_.code != 0 and not is_ours:
            attempt.crash(attempt.stderr.after(exit_.describe()))
        if self._terminated:
            attempt.message = "; ".join(filter(None, (KILLED if exit_.killed else STOPPED, attempt.message)))

    def _with_advice(self, fault: InputError | InvalidSolution) -> str:
        if re.search(r"\bvertex 0\b", str(fault)):
            return f"{fault}; vertices are numbered from 1"
        if isinstance(fault, InputError) and self._problem.layout and self._command.solution_format == STANDARD:
            return f"{fault}; the output must be {self._problem.layout}"
        return str(fault)
