"""What a user's program and a user's function have in common."""

import glob
import math
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Self

from harness.digests import digest_of
from harness.formats.text.files import read_raw
from harness.suites.entrants.relocation import Relocation
from solvers.specs import SpecError, format_spec


class Range(NamedTuple):
    low: float
    high: float
    log: bool = False


def typed(value: object, like: object = None) -> object:
    """Turn a SPEC's text into a number or a boolean if it is one, unless the value it replaces, `like`, is text."""
    if isinstance(value, str) and not isinstance(like, str):
        for kind in (float,) if isinstance(like, float) else (int, float):
            with suppress(ValueError):
                if math.isfinite(number := kind(value)):
                    return number
        return {"true": True, "false": False}.get(value, value)
    return value


@dataclass(frozen=True, kw_only=True)
class OwnSolver:
    """The solver runs in `folder`. `needs` matches more of its files. If `exact`, a timely answer claims optimality."""

    name: str
    folder: Path | None
    settings: tuple[tuple[str, object], ...] = ()
    needs: tuple[str, ...] = ()
    repeatable: bool = True
    exact: bool = False
    relocation: Relocation | None = None
    defaults: frozenset[str] = frozenset()
    """These are the parameters for which the suite gives just one value, as long as they still have that value."""
    space: tuple[tuple[str, Range | tuple[object, ...]], ...] = ()
    """`tune` searches these parameters, each in its range or among its choices."""

    def __post_init__(self) -> None:
        if not self.name.strip() or ":" in self.name:
            raise SpecError(f"a solver's name cannot be empty or hold a colon, as {self.name!r} does", "name")

    @property
    def spec(self) -> str:
        return format_spec(self.name, dict(sorted(self.settings)))

    def parameters(self) -> dict[str, object]:
        return dict(self.settings)

    def with_settings(self, overrides: Mapping[str, object]) -> Self:
        own = self.parameters()
        changed = {key: typed(value, own.get(key)) for key, value in overrides.items()}
        defaults = frozenset(key for key in self.defaults if changed.get(key, own[key]) == own[key])
        return replace(self, settings=tuple((own | changed).items()), defaults=defaults)

    def definition(self) -> object:
        raise NotImplementedError

    def named_files(self) -> list[Path]:
        raise NotImplementedError

    def files(self) -> list[Path]:
        """Return all the files that are known to make up the solver."""
        files = self.named_files()
        for pattern in self.needs:
            # Path.glob takes no absolute patterns.
            names = sorted(glob.glob(pattern, root_dir=self.folder, recursive=True))  # noqa: PTH207
            if not names:
                raise SpecError(f"no file matches {pattern!r}, which {self.name} needs", "needs")
            for match in ((self.folder or Path()) / name for name in names):
                inside = sorted(match.rglob("*")) if match.is_dir() else [match]
                files += [path for path in inside if path.is_file() and "__pycache__" not in path.parts]
        return list(dict.fromkeys(files))

    def fingerprint(self) -> str:
        files = self.files()
        are_executable = [os.access(path, os.X_OK) for path in files]
        return digest_of(self.definition(), self.exact, *map(read_raw, files), are_executable)
