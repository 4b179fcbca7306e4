"""Hashes of source code, so that caches and stored results notice every edit that could change them."""

import hashlib
import re
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(rb"^\s*(?:from|import) ((?:solvers|harness)[\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


@cache
def module_fingerprint(module: str, root: Path = ROOT) -> str:
    """A hash of the module's source and of every module of this project that it imports, however indirectly."""
    reached = {module}
    waiting = [module]
    while waiting:
        found = _imports(waiting.pop(), root) - reached
        reached |= found
        waiting.extend(found)
    digest = hashlib.sha256()
    for name in sorted(reached):
        digest.update(name.encode() + b"\0" + _source(name, root))
    return digest.hexdigest()[:16]


@cache
def _source(module: str, root: Path) -> bytes:
    stem = root.joinpath(*module.split("."))
    for path in (stem.with_suffix(".py"), stem / "__init__.py"):
        if path.is_file():
            return path.read_bytes()
    return b""


@cache
def _imports(module: str, root: Path) -> frozenset[str]:
    found = set()
    for parent, names in _IMPORT.findall(_source(module, root)):
        found.add(parent.decode())
        # `from package import name` may name a module.
        found.update(f"{parent.decode()}.{name.decode()}" for name in re.findall(rb"\w+", names))
    return frozenset(name for name in found if _source(name, root))
