"""What a user's program and a user's function have in common."""

import glob
import os
from dataclasses import dataclass
from pathlib import Path

from harness.digests import digest_of
from harness.formats.text.files import read_raw
from solvers.specs import SpecError, format_spec


@dataclass(frozen=True, kw_only=True)
class OwnSolver:
    """It runs in `folder`, and `needs` has patterns for more files. If `exact`, a timely answer claims optimality."""

    name: str
    folder: Path | None
    settings: tuple[tuple[str, object], ...] = ()
    needs: tuple[str, ...] = ()
    repeatable: bool = True
    exact: bool = False

    def __post_init__(self) -> None:
        if not self.name.strip() or ":" in self.name:
            raise SpecError(f"a solver's name cannot be empty or hold a colon, as {self.name!r} does", "name")

    @property
    def spec(self) -> str:
        return format_spec(self.name, dict(sorted(self.settings)))

    def parameters(self) -> dict[str, object]:
        return dict(self.settings)

    def definition(self) -> object:
        raise NotImplementedError

    def named_files(self) -> list[Path]:
        raise NotImplementedError

    def files(self) -> list[Path]:
        """All that is known to make up the solver."""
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
        return digest_of(
            self.definition(), self.exact, *map(read_raw, files), [os.access(path, os.X_OK) for path in files]
        )
