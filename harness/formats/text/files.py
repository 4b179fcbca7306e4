"""The one place where files are read: however they were compressed or saved, they come out as plain lines."""

import codecs
import io
import itertools
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

from harness.errors import InputError
from harness.formats.text.compression import COMPRESSIONS, expanded, expanded_start
from harness.formats.text.size_limits import MEGABYTES

STDIN = Path("-")
_HEAD_BYTES, _RAW_HEAD_BYTES = 1 << 16, 1 << 20
_SAMPLE_LINES, _SAMPLE_WIDTH = 200, 4000
_LINE = re.compile(rb"^[ \t]*+[^\s#%].*", re.MULTILINE)
BINARY_START = re.compile(rb"(\d{1,8})\n(?=[cp]\s)")
"""Binary DIMACS starts with the length of its preamble. Such a file's bytes must stay as they are."""


class Line(NamedTuple):
    position: int
    content: bytes


class Text(NamedTuple):
    """A file's name, for messages, and its content: ASCII-compatible bytes whose lines end with a line feed."""

    source: str
    data: bytes

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(self.source, cause, line)

    def error_at(self, position: int, cause: str) -> InputError:
        return self.error(cause, self.line_of(position))

    def line_of(self, position: int) -> int:
        return self.data.count(b"\n", 0, position) + 1

    def after_line(self, position: int) -> int:
        return self.data.find(b"\n", position) + 1 or len(self.data)

    def quoted(self, position: int) -> str:
        return repr(decode(self.data[position : position + 60].partition(b"\n")[0]).strip())

    def decoded(self) -> str:
        return decode(self.data)

    def lines(self, start: int = 0) -> Iterator[Line]:
        """Yield the lines from that position on, except blank ones and comments that start with `#` or `%`."""
        return (Line(found.start(), found[0]) for found in _LINE.finditer(self.data, start))

    def first_lines(self, passing_over: bytes = b"") -> list[Line]:
        """Return a sample of the lines to tell the format by, without those that match `passing_over`."""
        lines = (Line(position, content[:_SAMPLE_WIDTH].rstrip()) for position, content in self.lines())
        wanted = (line for line in lines if not (passing_over and re.match(passing_over, line.content)))
        return list(itertools.islice(wanted, _SAMPLE_LINES))


def decode(data: bytes | str) -> str:
    """Decode UTF-8, and read any other byte as Windows-1252. A file name from the system may hide such bytes too."""
    text = os.fsencode(data).decode(errors="surrogateescape")
    return text if text.isascii() else re.sub("[\udc80-\udcff]", _as_windows, text)


def _as_windows(stray: re.Match[str]) -> str:
    byte = ord(stray[0]) & 0xFF
    return bytes([byte]).decode("cp1252", "ignore") or chr(byte)


def read_raw(path: Path, most: int | None = None) -> bytes:
    try:
        if path == STDIN:
            return _up_to_the_cap("stdin", sys.stdin.buffer)
        with path.open("rb") as file:
            if most is None and not path.is_file():
                return _up_to_the_cap(path, file)
            if path.stat().st_size > MEGABYTES.value << 20:
                raise InputError(path, MEGABYTES.refusal())
            return file.read(most)
    except OSError as error:
        raise InputError(path, (error.strerror or "cannot be read").lower()) from None


def _up_to_the_cap(source: object, stream: BinaryIO) -> bytes:
    kept, most = io.BytesIO(), MEGABYTES.value << 20
    while chunk := stream.read(_RAW_HEAD_BYTES):
        if kept.tell() + len(chunk) > most:
            raise InputError(source, MEGABYTES.refusal())
        kept.write(chunk)
    return kept.getvalue()


def read_text(path: Path, raw: bytes | None = None) -> Text:
    """Compression is recognised by the content, not by the name. `raw` is the content, if that has been read."""
    source = "stdin" if path == STDIN else str(path)
    return as_text(source, expanded(source, read_raw(path) if raw is None else raw))


def read_head(path: Path) -> Text:
    """Read only the first lines, which costs little however large the file is."""
    data = expanded_start(str(path), read_raw(path, _RAW_HEAD_BYTES), _HEAD_BYTES)
    text = as_text(str(path), data)
    return text if len(data) < _HEAD_BYTES else Text(text.source, text.data.rpartition(b"\n")[0] or text.data)


def as_text(source: str, data: bytes) -> Text:
    if BINARY_START.match(data):
        return Text(source, data)
    if encoding := _wide_encoding(data):
        data = data.decode(encoding, errors="replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n")
        # A comment may hold a stray carriage return, so it ends lines only in a file that mostly uses it.
        if b"\r" in data and data.count(b"\r") >= data.count(b"\n"):
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return Text(source, data)


def write_file(path: Path, data: bytes) -> None:
    """Compress the data if the name ends in .xz, .gz or .bz2."""
    if compression := COMPRESSIONS.get(path.suffix.lower()):
        data = compression.compress(data)
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(path, f"cannot be written: {(error.strerror or '').lower()}") from None


def without_compression(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() in COMPRESSIONS else path


def ending_of(path: Path) -> str:
    """Return the ending that names the format, in lower case and without that of a compression."""
    return without_compression(path).suffix.lower()


def _wide_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    zeros = bytes(byte != 0 for byte in data[:4])
    return {b"\1\0\1\0": "utf-16-le", b"\0\1\0\1": "utf-16-be"}.get(zeros)
