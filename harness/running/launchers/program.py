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
from harness.formats.text.files import Text
from harness.limits import Limits
from harness.problems.answers import STANDARD, checked_output, is_beyond_mending, is_blank
from harness.problems.problem import Problem
from harness.running.launchers.answer_spool import AnswerSpool
from harness.running.launchers.attempt import KILLED, NO_SOLUTION, STOPPED, Attempt
from harness.running.launchers.output import Account
from harness.running.processes.process_tree import adopting
from harness.running.processes.supervisor import Exit, Order, clear_the_way, peak_resident_bytes, supervise
from harness.scratch import scratch_folder
from harness.store.rows import TracePoint
from harness.suites.entrants.programs import Command
from solvers.budget import now
from solvers.instance import Instance

# A longer answer waits on the disk.
_MOST_BYTES_IN_MEMORY = 1 << 25
_NO_PROGRAM = "it is no program for this machine. A script needs a first line such as #!/usr/bin/env python3"


def run_external(
    command: Command, problem: Problem, instance: Instance, seed: int, limits: Limits, interrupted: Callable[[], bool]
) -> Attempt:
    """The program gets the instance in the problem's plain format, whatever the user's file looked like."""
    with scratch_folder() as folder, tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY) as spooled:
        instance_file, output_file = folder / f"instance{problem.instance_ending}", folder / "solution"
        instance_file.write_bytes(problem.write_instance(instance))
        values = {"instance": instance_file, "output": output_file, "seed": seed, "time_limit": limits.time_s}
        answer = AnswerSpool(spooled, problem, instance, command.solution_format)
        run = _ProgramRun(command, problem, limits, interrupted, output_file, answer)
        clear_the_way()
        with adopting() as strangers:
            try:
                process = run.start(command.arguments(values), instance_file)
            except (OSError, ValueError) as error:
                is_no_program = getattr(error, "errno", 0) == errno.ENOEXEC
                cause = _NO_PROGRAM if is_no_program else getattr(error, "strerror", error)
                run.attempt.fail("crash", f"cannot start {command.words[0]}: {cause}")
                return run.attempt
            exit_ = run.watch(process, strangers)
        if command.mentions("output") and output_file.is_file() and os.access(output_file, os.R_OK):
            answer.receive_file(output_file)
        return run.conclude(exit_, instance)


class _ProgramRun:
    def __init__(
        self,
        command: Command,
        problem: Problem,
        limits: Limits,
        interrupted: Callable[[], bool],
        output_file: Path,
        answer: AnswerSpool,
    ) -> None:
        self._command, self._problem, self._limits = command, problem, limits
        self._interrupted, self._output_file = interrupted, output_file
        self._started, self._terminated = now(), False
        self._account = Account(problem, lambda: now() - self._started)
        self.attempt, self._answer = Attempt(), answer
        self.attempt.listen(self._account)
        self._file_bytes = 0
        self._writing: tuple[float, float] | None = None
        """The first and the latest part of the answer came after so many seconds."""

    def start(self, arguments: list[str], instance_file: Path) -> subprocess.Popen[bytes]:
        pipe, command = subprocess.PIPE, self._command
        environment = command.relocation.environment() if command.relocation else None
        with instance_file.open("rb") as stdin:
            self._started = now()
            return subprocess.Popen(
                arguments, stdin=stdin, stdout=pipe, stderr=pipe, cwd=command.folder, env=environment, process_group=0
            )

    def watch(self, process: subprocess.Popen[bytes], strangers: set[psutil.Process]) -> Exit:
        started, is_answer = self._started, not self._command.mentions("output")

        def receive(chunk: bytes) -> None:
            self.attempt.stdout.receive(chunk)
            if is_answer and self._answer.receive(chunk):
                self._note_writing()

        def decide() -> Order:
            if not self._terminated and now() >= started + self._limits.time_s:
                self._terminated = True
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, signal.SIGTERM)
            overdue = now() > started + self._limits.time_s + self._limits.grace_s
            self._watch_file()
            if overdue or self._answer.excess(self._file_bytes) or self._interrupted():
                return Order.KILL
            return Order.WAIT_FOR_ALL if self._terminated else Order.WAIT

        assert process.stdout and process.stderr
        # The supervisor collects the process, and Popen must not try to.
        process.returncode = 0
        with process.stdout, process.stderr:
            pipes = {process.stdout.fileno(): receive, process.stderr.fileno(): self.attempt.stderr.receive}
            exit_ = supervise(process.pid, started, pipes, lambda: self._limits.memory_mb * 2**20, decide, strangers)
        assert exit_
        self._watch_file()
        self.attempt.solve_s = exit_.ended - started
        return exit_

    def _watch_file(self) -> None:
        with suppress(OSError):
            if (size := self._output_file.stat().st_size) != self._file_bytes:
                self._file_bytes = size
                self._note_writing()

    def _note_writing(self) -> None:
        seconds = now() - self._started
        self._writing = (self._writing[0] if self._writing else seconds), seconds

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
        elif excess := self._answer.excess(self._file_bytes):
            attempt.fail("invalid", excess)
        else:
            self._read_answer(exit_, instance)
        return attempt

    def _read_answer(self, exit_: Exit, instance: Instance) -> None:
        """A valid answer counts, however the program ended. An empty one counts only after a normal exit."""
        attempt, text = self.attempt, self._answer.text()
        attempt.cut_short = self._terminated or exit_.killed
        if is_blank(text.data, self._command.solution_format) and (attempt.cut_short or exit_.code != 0):
            self._fail_unanswered(exit_)
            return
        try:
            _, solution, value = checked_output(self._problem, instance, text, self._command.solution_format)
        except (InputError, InvalidSolution) as fault:
            if self._meant_it(exit_, instance, text, fault):
                attempt.fail("invalid", attempt.stderr.after(self._with_advice(fault)))
            else:
                self._fail_unanswered(exit_, f" ({fault})")
            return
        attempt.best = replace(attempt.best, solution=solution, value=value)
        attempt.trace = attempt.trace or [TracePoint(attempt.solve_s or 0.0, value, None)]
        if exit_.code != 0 and not self._is_our_doing(exit_):
            attempt.crash(attempt.stderr.after(exit_.describe()))
        if attempt.cut_short:
            attempt.message = "; ".join(filter(None, (KILLED if exit_.killed else STOPPED, attempt.message)))

    def _fail_unanswered(self, exit_: Exit, verdict: str = "") -> None:
        attempt = self.attempt
        if attempt.cut_short:
            attempt.fail("timeout", attempt.stderr.after(NO_SOLUTION + verdict))
        else:
            attempt.fail("crash", attempt.stderr.after(exit_.describe() + verdict))

    def _is_our_doing(self, exit_: Exit) -> bool:
        return (self._terminated and exit_.is_by(signal.SIGTERM)) or (exit_.killed and exit_.is_by(signal.SIGKILL))

    def _meant_it(self, exit_: Exit, instance: Instance, text: Text, fault: InputError | InvalidSolution) -> bool:
        """Tell whether rejected output is the program's answer. It may instead be cut off, or be an error message."""
        if exit_.code >= 0 and not exit_.killed and not self._is_our_doing(exit_):
            return exit_.code == 0 or isinstance(fault, InvalidSolution)
        if not self.attempt.cut_short:
            return False
        is_wrong = is_beyond_mending(self._problem, instance, text, self._command.solution_format)
        return self._had_finished_writing(exit_) if is_wrong is None else is_wrong

    def _had_finished_writing(self, exit_: Exit) -> bool:
        """Assume so if it answered SIGTERM and left, or if at the limit it had been silent for longer than it wrote."""
        if self._writing is None:
            return False
        (first, last), limit = self._writing, self._limits.time_s
        return not exit_.killed if first >= limit else limit - last > last - first

    def _with_advice(self, fault: InputError | InvalidSolution) -> str:
        if re.search(r"\bvertex 0\b", str(fault)):
            return f"{fault}; vertices are numbered from 1"
        if isinstance(fault, InputError) and self._problem.layout and self._command.solution_format == STANDARD:
            return f"{fault}; the output must be {self._problem.layout}"
        return str(fault)
