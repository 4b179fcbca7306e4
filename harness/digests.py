"""Short names for things that are identified by their content."""

import hashlib
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from solvers.compiler.fingerprints import without_comments


def digest_of(*parts: object) -> str:
    """Hash the parts. Each must be bytes, or have a repr that shows all of its content."""
    digest = hashlib.sha256()
    for part in parts:
        data = part if isinstance(part, bytes) else repr(part).encode()
        digest.update(len(data).to_bytes(8, "big"))
        digest.update(data)
    return digest.hexdigest()[:32]


def digest_of_source(*folders: Path) -> str:
    """Hash the code of all Python files in and below the folders, without its comments."""
    paths = sorted(path for folder in folders for path in folder.rglob("*.py"))
    return digest_of(*(without_comments(path.read_bytes()) for path in paths))


@cache
def installed_version(library: str | None) -> str | None:
    try:
        return version(library) if library else None
    except PackageNotFoundError:
        return None
