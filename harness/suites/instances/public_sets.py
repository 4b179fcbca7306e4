"""The public sets of instances: where they come from, which files are theirs, and what is published about them."""

import tomllib
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path, PurePath
from typing import NamedTuple

from harness.errors import InputError
from harness.formats.graphs.reading import read_instance
from harness.formats.tables.known_values import KnownValue
from harness.formats.text.files import read_head, read_text, without_compression
from harness.formats.text.spreadsheets import rows_of
from harness.suites.instances.sources import instance_name
from solvers.specs import unknown

_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel has the data inside this package, and a checkout beside it.
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"


class Published(NamedTuple):
    """The checksum is the graph's digest, which no compression, comment or order of edges changes. It may be empty."""

    checksum: str
    known: KnownValue | None


class PublicSet(NamedTuple):
    """A set's files lie in `folders` of a GitHub repository, or else must be fetched by hand from a web `page`."""

    name: str
    problem: str
    patterns: list[str]
    folders: list[str]
    repository: str | None = None
    page: str | None = None
    header: str | None = None
    """This text tells the set's files from those of another set with the same names."""
    revision: str = "HEAD"
    includes: Sequence[str] = ()

    def entries(self) -> dict[str, Published]:
        """Return what is published about each instance, including the instances of the sets that this one includes."""
        columns = ("instance", "checksum", "value", "kind", "source")
        entries = {name: entry for other in self.includes for name, entry in set_named(other).entries().items()}
        for _, row in rows_of(read_text(DATA / "sets" / f"{self.name}.csv"), columns, columns):
            known = KnownValue(int(row["value"]), row["kind"], row["source"]) if row["value"] else None
            entries[row["instance"]] = Published(row["checksum"], known)
        return entries

    def has_file(self, path: PurePath) -> bool:
        name = without_compression(Path(path)).name
        return not name.startswith(".") and any(fnmatchcase(name, pattern) for pattern in self.patterns)

    def files_in(self, folder: Path) -> list[Path]:
        """Find one file for each of the set's instances. The folder may hold other sets too."""
        if not folder.is_dir():
            raise InputError(folder, "no such folder")
        base = folder / self.name if (folder / self.name).is_dir() else folder
        files = [path for path in sorted(base.rglob("*")) if self.has_file(path) and not path.is_dir()]
        if len({path.parent for path in files}) > 1:
            files = self._ours_among(files)
        return sorted({instance_name(path): path for path in reversed(files)}.values())

    def altered(self, files: Iterable[Path]) -> list[Path]:
        """Return the files that are not the graph that was published under their name."""
        entries = {name: entry for name, entry in self.entries().items() if entry.checksum}
        return [path for path in files if instance_name(path) in entries and not _matches(path, entries)]

    def _ours_among(self, files: list[Path]) -> list[Path]:
        """Pick this set's files by their header, or else take the subfolder that has the most of its names."""
        if self.header:
            return [path for path in files if _may_have(path, self.header)]
        entries = self.entries()
        homes = Counter(path.parent for path in files if instance_name(path) in entries).most_common(1)
        return [path for path in files if path.parent == homes[0][0]] if homes and "*.gr" in self.patterns else files


def _may_have(path: Path, header: str) -> bool:
    with suppress(InputError):
        return header.encode() in read_head(path).data
    return True


def _matches(path: Path, entries: dict[str, Published]) -> bool:
    try:
        return read_instance(read_text(path)).instance.graph.digest == entries[instance_name(path)].checksum
    except InputError:
        return False


@cache
def public_sets() -> dict[str, PublicSet]:
    tables = tomllib.loads((DATA / "sets" / "origins.toml").read_text())
    return {name: PublicSet(name, **table) for name, table in tables.items()}


def set_named(name: str) -> PublicSet:
    if name not in public_sets():
        raise unknown("public set", name, public_sets())
    return public_sets()[name]
