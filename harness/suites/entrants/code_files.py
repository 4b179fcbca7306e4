"""Tells code from data, and a repository's own files from what is installed in it."""

import os
from pathlib import Path

SCRIPT_ENDINGS = frozenset({".py", ".sh", ".bash", ".rb", ".pl", ".pm", ".js", ".mjs", ".jl", ".r", ".lua", ".awk"})
COMPILED_LANGUAGE_ENDINGS = frozenset(
    {".c", ".cc", ".cpp", ".cxx", ".cu", ".h", ".hh", ".hpp", ".rs", ".go", ".java", ".f", ".f90", ".pyx", ".pxd"}
)
_BUILT_ENDINGS = frozenset({".so", ".dylib", ".jar", ".class", ".dll", ".pyc", ".pyz", ".wasm"})
_DATA_ENDINGS = frozenset(
    {".md", ".rst", ".txt", ".log", ".csv", ".tsv", ".json", ".yml", ".yaml", ".toml", ".ini", ".cfg", ".dat", ".gr"}
)
_BUILD_FILES = ("CMakeLists.txt", "Cargo.toml")
_SIGNATURES = (b"#!", b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe")


def is_environment(folder: Path) -> bool:
    return any(os.path.lexists(folder / mark) for mark in ("pyvenv.cfg", "conda-meta"))


def is_installed(path: Path) -> bool:
    """Return whether the path is in a virtual environment, which may lie in a repository without being part of it."""
    return any(map(is_environment, (path, *path.parents)))


def is_data(path: Path) -> bool:
    """Judge by the file's name alone. A file may count neither as data nor as code."""
    return (path.suffix.lower() in _DATA_ENDINGS and path.name not in _BUILD_FILES) or path.name.startswith(".git")


def is_code(path: Path) -> bool:
    endings = SCRIPT_ENDINGS | COMPILED_LANGUAGE_ENDINGS | _BUILT_ENDINGS
    return path.suffix.lower() in endings or _start_of(path).startswith(_SIGNATURES)


def is_binary(path: Path) -> bool:
    return b"\0" in _start_of(path)


def _start_of(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(1024)
    except OSError:
        return b""
