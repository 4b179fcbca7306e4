"""`widthbench cache`."""

import os
import re
import shutil
from pathlib import Path
from typing import Annotated

import typer

from harness.errors import printable

_KINDS = {"numba-*": "compiled kernels", "decompositions": "decompositions", "sets": "public sets"}


def cache(dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show what would be pruned.")] = False) -> None:
    """Show the cache's size, and prune what no installed version of widthbench uses."""
    from harness.analysis.run_records import INSTANCE_COPIES
    from solvers.compiler.cache import cache_directory

    home = cache_directory()
    unused, kinds = _unused(home) + list(home.glob(INSTANCE_COPIES)), _KINDS | {INSTANCE_COPIES: "copies for `show`"}
    print(printable(f"The cache in {home}:"))
    for pattern, kind in kinds.items():
        print(f"  {kind:<20}{_size_of(list(home.glob(pattern))):>12}")
    size = _size_of(unused)
    for folder in () if dry_run else unused:
        shutil.rmtree(folder, ignore_errors=True)
    print(f"{'Would prune' if dry_run else 'Pruned'} {size} that no installed version uses.")


def _unused(home: Path) -> list[Path]:
    """A folder is named after a module and its fingerprint. It is in use if some installation has that module so."""
    from solvers.compiler.cache import INSTALLATIONS
    from solvers.compiler.fingerprints import ROOT, module_fingerprint
    from solvers.compiler.kernel_files import KERNELS

    users = {(KERNELS, ROOT), ("decompositions", ROOT)}
    for entry in filter(Path.is_file, home.glob(f"{INSTALLATIONS}/*")):
        kind, _, root = os.fsdecode(entry.read_bytes()).partition("\n")
        # This installation may have had another numba.
        if Path(root, "solvers").is_dir() and Path(root) != ROOT:
            users.add((kind, Path(root)))

    def is_used(folder: Path) -> bool:
        module, _, fingerprint = folder.name.rpartition("-")
        roots = (root for kind, root in users if kind == folder.parent.name and module)
        return any(module_fingerprint(module, root) == fingerprint for root in roots)

    folders = (folder for pattern in ("numba-*/*", "decompositions/*") for folder in home.glob(pattern))
    ours = (folder for folder in folders if re.fullmatch(r"[\w.]+-[0-9a-f]{16}|[0-9a-f]{2}", folder.name))
    return [folder for folder in ours if folder.is_dir() and not is_used(folder)]


def _size_of(folders: list[Path]) -> str:
    size = sum(path.lstat().st_size for folder in folders for path in folder.rglob("*") if path.is_file())
    return f"{size / 2**20:,.1f} MB"
