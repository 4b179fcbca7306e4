"""What a solver prints: the start and the end of each stream for its log, and the lines in which it reports."""

import gzip
import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress

from harness.formats.text.terminal_codes import without_terminal_codes
from harness.problems.problem import Problem
from harness.store.rows import TracePoint

_REPORT = re.compile(rb"^[ \t]*c[ \t]+(?:widthbench|status)[ \t].*\n?", re.MULTILINE)
_KEPT_BYTES, _LONGEST_LAST_WORDS, _LONGEST_LINE = 1 << 14, 2000, 1 << 13
_SETTING = re.compile(rb"(?<=[ \t])([^\s=]{1,100})=(\S{1,100})(?!\S)")
_STATUS = re.compile(rb"\s*c\s+status\s+(\d{1,18})(\s+\d+)?\s*$")
_MOST_METRICS, _MOST_POINTS, _MOST_LINES_AT_ONCE = 100, 2000, 64


class Account:
    """This collects a solver's reports, and stamps each with the `clock` as it arrives. None of them is checked."""

    def __init__(self, problem: Problem, clock: Callable[[], float]) -> None:
        self.points: list[TracePoint] = []
        self.metrics: dict[str, float] = {}
        self._problem, self._clock = problem, clock

    @property
    def bound(self) -> int | None:
        return self.points[-1].bound if self.points else None

    def take(self, text: bytes) -> None:
        """Read the reports in some whole lines. Of a flood that arrives at once, only the first and last are read."""
        if len(text) > 2 * _LONGEST_LINE and text.count(b"c widthbench") + text.count(b"c status") > 1000:
            text = text[:_LONGEST_LINE].rpartition(b"\n")[0] + b"\n" + text[-_LONGEST_LINE:].partition(b"\n")[2]
        lines = _REPORT.findall(text)
        if len(lines) > _MOST_LINES_AT_ONCE:
            last = dict(_SETTING.findall(b"".join(lines)))
            lines = [b"c widthbench " + b" ".join(map(b"=".join, last.items())), lines[-1]]
        for line in lines:
            if status := _STATUS.match(line):
                self._note({"value": int(status[1]) - self._problem.status_excess})
            elif b"widthbench" in line:
                self._note(dict(_numbers(_SETTING.findall(line))))

    def _note(self, numbers: dict[str, float]) -> None:
        _, value, bound = last = self.points[-1] if self.points else TracePoint(0, None, None)
        if abs(claimed := numbers.pop("value", math.inf)) < 2**63:
            value = round(claimed)
        if abs(claimed := numbers.pop("bound", math.inf)) < 2**63:
            # Values are whole, so a bound of 8.2 proves 9. One that rounding has put just beyond 8 does not.
            is_whole = abs(claimed - round(claimed)) < 1e-6
            bound = round(claimed) if is_whole else (math.floor if self._problem.maximise else math.ceil)(claimed)
        if (value, bound) != last[1:]:
            if len(self.points) >= _MOST_POINTS:
                del self.points[1::2]
            self.points.append(TracePoint(max(self._clock(), 0.0), value, bound))
        for name, number in numbers.items():
            if name in self.metrics or len(self.metrics) < _MOST_METRICS:
                self.metrics[name] = float(number)


def _numbers(settings: Iterable[tuple[bytes, bytes]]) -> Iterable[tuple[str, float]]:
    for name, text in settings:
        with suppress(ValueError):
            if math.isfinite(number := int(text) if text.isdigit() else float(text)):
                yield name.decode(errors="replace").replace("\0", ""), number


class Stream:
    """This keeps the start and the end of stdout or stderr. It stays small and quick however much arrives."""

    def __init__(self, account: Account | None = None) -> None:
        self._account = account
        self._start = self._end = self._open_line = b""
        self._size = 0

    def receive(self, chunk: bytes) -> None:
        room = _KEPT_BYTES - len(self._start)
        self._start += chunk[:room]
        self._end = (self._end + chunk[max(room, len(chunk) - _KEPT_BYTES) :])[-_KEPT_BYTES:]
        self._size += len(chunk)
        if self._account:
            text = self._open_line + chunk
            end = text.rfind(b"\n") + 1
            self._open_line = text[end : end + _LONGEST_LINE]
            if b"widthbench" in text or b"status" in text:
                self._account.take(text[:end])

    def finish(self, is_whole: bool) -> None:
        """A last line without its line feed counts, unless a kill may have cut it short."""
        if self._account and is_whole:
            self._account.take(self._open_line)

    def after(self, message: str) -> str:
        """Append the last line that is no report to the message. Of a Python exception, add the first line too."""
        text = without_terminal_codes(_REPORT.sub(b"", self._start + self._end).decode(errors="replace"))
        last = text.strip().rpartition("\n")[2].strip()[-_LONGEST_LAST_WORDS:]
        if cause := re.findall(r"(?m)^  File .*\n(?: .*\n)*(\S.*)\n\s*\S", text.rpartition("Traceback (most")[2]):
            last = f"{cause[-1][:_LONGEST_LAST_WORDS]} ... {last}"
        return f"{message}: {last}" if last else message

    def packed(self) -> bytes | None:
        lost = self._size - len(self._start) - len(self._end)
        gap = f"\n[... {lost:,} bytes left out ...]\n".encode() if lost else b""
        return gzip.compress(self._start + gap + self._end, compresslevel=1, mtime=0) if self._size else None
