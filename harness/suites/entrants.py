"""The two kinds of solver that can enter a suite: one of ours, and a user's program."""

import difflib
import os
import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from harness.digests import digest_of, installed_version
from harness.formats.text import read_raw
from solvers.fingerprints import module_fingerprint
from solvers.registry import Variant, variant
from solvers.specs import SpecError, format_spec, format_value, unknown

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
RUN_PLACEHOLDERS = ("instance", "output", "seed", "time_limit")
_cached_variant = cache(variant)


@dataclass(frozen=True)
class BuiltIn:
    problem: str
    spec: str

    @classmethod
    def named(cls, problem: str, spec: str, overrides: Mapping[str, object] | None = None) -> "BuiltIn":
        return cls(problem, variant(problem, spec, overrides).spec)

    @property
    def name(self) -> str:
        return self.spec.partition(":")[0]

    def variant(self) -> Variant:
        return _cached_variant(self.problem, self.spec)

    def parameters(self) -> dict[str, object]:
        return self.variant().parameters.model_dump()

    def fingerprint(self) -> str:
        # The decomposer is run by name, which no import shows.
        spec = self.parameters().get("decomposition")
        solver = self.variant().solver
        own = module_fingerprint(solver.function.__module__), installed_version(solver.library)
        return digest_of(*own, BuiltIn("treewidth", str(spec)).fingerprint() if spec else None)

    def decomposer(self) -> "BuiltIn | None":
        """The treewidth solver whose decomposition this solver is to be given."""
        spec = self.variant().parameters.decomposer()
        return BuiltIn("treewidth", spec) if spec else None


@dataclass(frozen=True)
class Command:
    """A program and its arguments, run in `folder` without a shell."""

    name: str
    words: tuple[str, ...]
    folder: Path
    settings: tuple[tuple[str, object], ...] = ()

    def __post_init__(self) -> None:
        if not self.name.strip() or ":" in self.name:
            raise SpecError(f"a solver's name cannot be empty or hold a colon, as {self.name!r} does", "name")
        for key, _ in self.settings:
            if key in RUN_PLACEHOLDERS or not self.mentions(key):
                raise SpecError(f"unknown key {key!r}: a command's parameter needs a {{{key}}} of its own there", key)
        known = [*RUN_PLACEHOLDERS, *self.parameters()]
        for name in _PLACEHOLDER.findall(" ".join(self.words)):
            if name not in known and difflib.get_close_matches(name, known, cutoff=0.75):
                raise unknown("placeholder", name, known)

    @property
    def spec(self) -> str:
        return format_spec(self.name, dict(sorted(self.settings)))

    def parameters(self) -> dict[str, object]:
        return dict(self.settings)

    def mentions(self, placeholder: str) -> bool:
        return any(placeholder in _PLACEHOLDER.findall(word) for word in self.words)

    def arguments(self, values: Mapping[str, object]) -> list[str]:
        """The words with their placeholders filled in. Braces around any other name stay as they are."""
        known = {**self.parameters(), **values}
        return [
            _PLACEHOLDER.sub(lambda match: format_value(known.get(match[1], match[0])), word) for word in self.words
        ]

    def fingerprint(self) -> str:
        """Covers the program and every file that an argument names, such as a script."""
        arguments = self.arguments({})
        program = None if "/" in arguments[0] else shutil.which(arguments[0])
        paths = [self.folder / word for word in (*arguments, program) if word]
        # Path.is_file raises an error for an argument that is too long to be a file's name.
        files = [path for path in paths if os.path.isfile(path)]  # noqa: PTH113
        return digest_of(arguments, *map(read_raw, files), [os.access(path, os.X_OK) for path in files])


Entrant = BuiltIn | Command
