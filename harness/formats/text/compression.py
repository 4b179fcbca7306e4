"""xz, gzip and bzip2, which are recognised by their first bytes and expanded only up to the cap."""

import bz2
import gzip
import io
import lzma
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple

from harness.errors import InputError
from harness.formats.text.size_limits import MEGABYTES

_CHUNK = 1 << 20
# An archive that expands beyond both of these is measured before any more of it is kept.
_MODEST_BYTES, _MODEST_RATIO = 64 << 20, 30
_UNREAD = {b"PK\3\4": "a zip archive or a spreadsheet", b"\x28\xb5\x2f\xfd": "a Zstandard archive"}


class _Compression(NamedTuple):
    magic: bytes
    compress: Callable[[bytes], bytes]
    open: Callable[[IO[bytes]], Any]


COMPRESSIONS = {
    ".xz": _Compression(b"\xfd7zXZ\0", lzma.compress, lzma.open),
    ".gz": _Compression(b"\x1f\x8b", gzip.compress, gzip.open),
    ".bz2": _Compression(b"BZh", bz2.compress, bz2.open),
}


def expanded(source: str, raw: bytes) -> bytes:
    if _ending_of(source, raw) is None:
        return raw
    kept, size, most, modest = io.BytesIO(), 0, MEGABYTES.value << 20, max(_MODEST_BYTES, _MODEST_RATIO * len(raw))
    for chunk in _chunks(source, raw):
        size += len(chunk)
        if size > most:
            raise InputError(source, f"decompressed, {MEGABYTES.refusal()}")
        if size <= modest:
            kept.write(chunk)
    if size > modest:
        kept = io.BytesIO()
        kept.writelines(_chunks(source, raw))
    return kept.getvalue()


def expanded_start(source: str, raw: bytes, size: int) -> bytes:
    return raw[:size] if _ending_of(source, raw) is None else next(_chunks(source, raw, size), b"")


def _ending_of(source: str, raw: bytes) -> str | None:
    if kind := _UNREAD.get(raw[:4]):
        raise InputError(source, f"this is {kind}: unpack it, or save it as text")
    # Text, too, may start with BZh.
    if raw.startswith(b"BZh") and not (b"1AY&SY".startswith(raw[4:10]) or raw[4:6] == b"\x17r"):
        return None
    return next((ending for ending, kind in COMPRESSIONS.items() if raw.startswith(kind.magic)), None)


def _chunks(source: str, raw: bytes, size: int = _CHUNK) -> Iterator[bytes]:
    ending = _ending_of(source, raw) or ""
    try:
        with COMPRESSIONS[ending].open(io.BytesIO(raw)) as stream:
            while chunk := stream.read(size):
                yield chunk
    except (OSError, EOFError, ValueError, lzma.LZMAError, zlib.error):
        raise InputError(source, f"the {ending[1:]} archive is truncated or damaged") from None
