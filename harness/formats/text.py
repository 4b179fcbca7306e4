"""The one place where files are read: however they were compressed or saved, they come out as plain lines."""

import bz2
import codecs
import gzip
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from harness.errors import InputError

STDIN = Path("-")


class _Compression(NamedTuple):
    magic: bytes
    compress: Callable[[bytes], bytes]
    decompress: Callable[[bytes], bytes]


COMPRESSIONS = {
    ".xz": _Compression(b"\xfd7zXZ\0", lzma.compress, lzma.decompress),
    ".gz": _Compression(b"\x1f\x8b", gzip.compress, gzip.decompress),
    ".bz2": _Compression(b"BZh", bz2.compress, bz2.decompress),
}


class Text(NamedTuple):
    """A file's name, for messages, and its content: ASCII-compatible bytes whose lines end with a line feed."""

    source: str
    data: bytes

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(self.source, cause, line)

    def decoded(self) -> str:
        return decode(self.data)


def decode(data: bytes | str) -> str:
    """UTF-8, with any other byte read as Windows-1252. A name from the system may hide such bytes, too."""
    text = os.fsencode(data).decode(errors="surrogateescape")
    return re.sub("[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)


def read_raw(path: Path) -> bytes:
    try:
        return sys.stdin.buffer.read() if path == STDIN else path.read_bytes()
    except OSError as error:
        raise InputError(path, (error.strerror or "cannot be read").lower()) from None


def read_text(path: Path, raw: bytes | None = None) -> Text:
    """Compression is recognised by the content, not by the name. `raw` is the content, if that has been read."""
    source = "stdin" if path == STDIN else str(path)
    data = read_raw(path) if raw is None else raw
    for ending, compression in COMPRESSIONS.items():
        if data.startswith(compression.magic):
            try:
                data = compression.decompress(data)
            except (OSError, EOFError, ValueError, lzma.LZMAError, zlib.error):
                raise InputError(source, f"the {ending[1:]} archive is truncated or damaged") from None
            break
    return as_text(source, data)


def as_text(source: str, data: bytes) -> Text:
    if encoding := _wide_encoding(data):
        data = data.decode(encoding, errors="replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n")
        # A comment may hold a stray carriage return, so it ends lines only in a file that mostly uses it.
        if data.count(b"\r") >= data.count(b"\n"):
            data = data.replace(b"\r", b"\n")
    return Text(source, data)


def write_file(path: Path, data: bytes) -> None:
    """Compressed if the name ends in .xz, .gz or .bz2."""
    if compression := COMPRESSIONS.get(path.suffix.lower()):
        data = compression.compress(data)
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(path, f"cannot be written: {(error.strerror or '').lower()}") from None


def _wide_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    zeros = bytes(byte != 0 for byte in data[:4])
    return {b"\1\0\1\0": "utf-16-le", b"\0\1\0\1": "utf-16-be"}.get(zeros)
