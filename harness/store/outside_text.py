"""Makes text from users, their files and their solvers fit for the store. Every new row passes through here."""

import json
import re
import zlib
from collections.abc import Mapping

from harness.formats.text.files import decode

# Enough for any path, and for an exception with a solver's last words.
_LONGEST, _KEPT_START, _KEPT_END = 10_000, 6000, 3000
# A name from the system hides each byte that is not UTF-8 in one of these surrogates.
_HIDDEN_BYTES, _UNFIT = re.compile("[\udc80-\udcff]+"), re.compile("[\0\ud800-\udfff]")
_JSON_COLUMNS = {"arguments", "features", "generator", "hardware", "libraries", "parameters"}
# These are JSON too, but DuckDB does not parse them, and they must keep every byte.
_EXACT_COLUMNS = {"defaults", "invocation"}


def storable(text: str) -> str:
    """Return valid Unicode of a bounded length, without NUL. Text that is so already stays as it is."""
    if len(text) > _LONGEST:
        # The checksum keeps two long names apart.
        checksum = zlib.crc32(text.encode(errors="surrogatepass"))
        gap = f" [... {len(text) - _KEPT_START - _KEPT_END:,} characters left out, {checksum:08x} ...] "
        text = text[:_KEPT_START] + gap + text[-_KEPT_END:]
    return _as_unicode(text)


def storable_row(row: Mapping[str, object]) -> dict[str, object]:
    return {column: _cell(column, value) if isinstance(value, str) else value for column, value in row.items()}


def _cell(column: str, text: str) -> str:
    if column in _JSON_COLUMNS:
        return _as_unicode(json.dumps(json.loads(text), ensure_ascii=False)) if "\\ud" in text else text
    return text if column in _EXACT_COLUMNS else storable(text)


def _as_unicode(text: str) -> str:
    if text.isascii() and "\0" not in text:
        return text
    return _UNFIT.sub("\N{REPLACEMENT CHARACTER}", _HIDDEN_BYTES.sub(lambda found: decode(found[0]), text))
