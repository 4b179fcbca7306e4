"""Hashes of source code, so that caches and stored results notice every edit that could change them, and no other."""

import hashlib
import re
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]  # The folder that holds the packages `solvers` and `harness`.
_IMPORT = re.compile(rb"^\s*(?:from|import) ((?:solvers|harness)[\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)
# Python's own parser would add a third of a second to every start. A test holds this pattern to what it finds.
_DOCSTRING_STRING_OR_COMMENT = re.compile(
    rb"""\n[ ]*"{3}.*?"{3}(?=\n) | ("{3}.*?"{3} | "(?:[^"\\]|\\.)*" | '(?:[^'\\]|\\.)*') | \#[^\n]*""",
    re.VERBOSE | re.DOTALL,
)


@cache
def module_fingerprint(module: str, root: Path = ROOT) -> str:
    """Hash the code of the module and of every module of this project that it imports, however indirectly."""
    digest = hashlib.sha256()
    for name in _reached(module, root):
        digest.update(name.encode() + b"\0" + _code(name, root))
    return digest.hexdigest()[:16]


def source_files(module: str) -> list[Path]:
    """Return the files that the module's fingerprint covers."""
    return [path for name in _reached(module, ROOT) if (path := _file(name, ROOT))]


def without_comments(source: bytes) -> bytes:
    """Leave out comments, docstrings and blank lines."""
    code = _DOCSTRING_STRING_OR_COMMENT.sub(rb"\1", b"\n" + source.replace(b"\r\n", b"\n"))
    return b"\n".join(filter(None, map(bytes.rstrip, code.splitlines())))


def _reached(module: str, root: Path) -> list[str]:
    reached, waiting = {module}, [module]
    while waiting:
        found = _imports(waiting.pop(), root) - reached
        reached |= found
        waiting.extend(found)
    return sorted(reached)


@cache
def _file(module: str, root: Path) -> Path | None:
    stem = root.joinpath(*module.split("."))
    return next((path for path in (stem.with_suffix(".py"), stem / "__init__.py") if path.is_file()), None)


@cache
def _code(module: str, root: Path) -> bytes:
    return without_comments(path.read_bytes()) if (path := _file(module, root)) else b""


@cache
def _imports(module: str, root: Path) -> frozenset[str]:
    found = set()
    for parent, names in _IMPORT.findall(_code(module, root)):
        found.add(parent.decode())
        # `from package import name` may name a module.
        if (path := _file(parent.decode(), root)) is None or path.name == "__init__.py":
            found.update(f"{parent.decode()}.{name.decode()}" for name in re.findall(rb"\w+", names))
    return frozenset(name for name in found if _file(name, root))
