"""Collects a program's answer, so that a flood in its place costs little time and memory."""

import re
from pathlib import Path
from typing import IO

from harness.formats.text.files import Text, as_text
from harness.problems.answers import is_beyond_mending, is_blank
from harness.problems.problem import Problem
from solvers.instance import Instance

_MOST_BYTES = 1 << 30
# Up to here comments stay, so that the checker's complaints name the right lines.
_KEPT_COMMENT_BYTES = 1 << 20
# A line for each vertex fits several times over, with the comments that stay.
_USUAL_BYTES, _USUAL_BYTES_PER_VERTEX = 1 << 22, 100
_CHUNK_BYTES = 1 << 16
_COMMENTS = re.compile(rb"^(?:[ \t]*+(?:c[ \t].*+|[#%].*+|c?\r?)\n)++", re.MULTILINE)
# A user's checker gets all other lines as they are.
_COMMENTS_OF_OWN_PROBLEMS = re.compile(rb"^(?:[ \t]*+c(?:[ \t].*+|\r?)\n)++", re.MULTILINE)


class AnswerSpool:
    def __init__(self, file: IO[bytes], problem: Problem, instance: Instance, form: str) -> None:
        self._file, self._problem, self._instance, self._form = file, problem, instance, form
        self._comments = _COMMENTS_OF_OWN_PROBLEMS if problem.recipe else _COMMENTS
        self._usual_bytes = _USUAL_BYTES + _USUAL_BYTES_PER_VERTEX * instance.graph.vertex_count
        self._most_bytes = _MOST_BYTES if problem.has_long_solutions else min(self._usual_bytes, _MOST_BYTES)
        self._size = self._comment_bytes = 0
        self._open_line, self._is_in_long_line = b"", False

    def excess(self, file_bytes: int = 0) -> str | None:
        """Return a complaint if the answer, or the file that is to hold it, is too long for a solution."""
        is_too_long = self._size > self._most_bytes or file_bytes > _MOST_BYTES
        return f"more than {self._most_bytes >> 20} MB of output" if is_too_long else None

    def receive(self, chunk: bytes) -> bool:
        """Return whether the chunk had a part of the answer, and not only comments."""
        if was_in_long_line := self._is_in_long_line:
            rest, line_feed, chunk = chunk.partition(b"\n")
            self._keep(rest + line_feed)
            self._is_in_long_line = not line_feed
        text = self._open_line + chunk
        end = text.rfind(b"\n") + 1
        lines, self._open_line = text[:end], text[end:]
        # The program's clock is running, and the pattern is too slow for every byte of a large solution.
        may_have_comments = any(sign in lines for sign in (b"c", b"#", b"%")) or is_blank(lines[:100])
        content = self._comments.sub(b"", lines) if may_have_comments else lines
        self._comment_bytes += len(lines) - len(content)
        self._keep(lines if self._comment_bytes <= _KEPT_COMMENT_BYTES else content)
        has_content = was_in_long_line or not is_blank(content) or not is_blank(self._open_line)
        if len(self._open_line) > 2 * _CHUNK_BYTES:
            self._shorten_open_line()
        return has_content

    def receive_file(self, path: Path) -> None:
        size = path.stat().st_size
        with path.open("rb") as file:
            while not self.excess(size) and (chunk := file.read(_CHUNK_BYTES)):
                self.receive(chunk)

    def text(self) -> Text:
        """Return all of the answer, or only the start of a long one if nothing that follows could mend that."""
        self._file.write(self._open_line)
        self._file.seek(0)
        start = as_text("output", self._file.read(self._usual_bytes))
        if not self._file.read(1):
            return start
        if not self._problem.recipe:
            # No built-in format has a line that is so long.
            if start.data.rfind(b"\n") < len(start.data) // 2:
                return start
            for size in (_CHUNK_BYTES, len(start.data)):
                lines = start._replace(data=start.data[: start.data.rfind(b"\n", 0, size) + 1])
                if is_beyond_mending(self._problem, self._instance, lines, self._form):
                    return lines
        self._file.seek(0)
        return as_text("output", self._file.read())

    def _shorten_open_line(self) -> None:
        if self._comments.match(self._open_line + b"\n"):
            self._open_line = self._open_line[:_CHUNK_BYTES] + self._open_line[-_CHUNK_BYTES:]
        else:
            self._keep(self._open_line)
            self._open_line, self._is_in_long_line = b"", True

    def _keep(self, data: bytes) -> None:
        if not self.excess():
            self._size += self._file.write(data)
