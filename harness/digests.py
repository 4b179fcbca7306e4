"""Short names for things that are identified by their content."""

import hashlib
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path


def digest_of(*parts: object) -> str:
    """Each part is bytes, or has a repr that says all about it."""
    digest = hashlib.sha256()
    for part in parts:
        data = part if isinstance(part, bytes) else repr(part).encode()
        digest.update(len(data).to_bytes(8, "big"))
        digest.update(data)
    return digest.hexdigest()[:32]


def digest_of_source(*folders: Path) -> str:
    """Of all the Python files in and below them."""
    return digest_of(
        *(path.read_bytes() for path in sorted(path for folder in folders for path in folder.rglob("*.py")))
    )


@cache
def installed_version(library: str | None) -> str | None:
    try:
        return version(library) if library else None
    except PackageNotFoundError:
        return None
