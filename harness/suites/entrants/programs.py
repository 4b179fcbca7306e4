"""A user's program as a solver."""

import difflib
import os
import re
import shlex
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from harness.problems.answers import STANDARD
from harness.suites.entrants.functions import module_files
from harness.suites.entrants.own_solver import OwnSolver
from solvers.specs import SpecError, format_value, unknown

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_INTERPRETER = re.compile(r"(python|pypy|java|node|ruby|perl|julia|bash|sh|env)[\d.]*")
_PYTHON = re.compile(r"(.*/)?(python|pypy)[\d.]*")
_SCRIPT = re.compile(r"[\w./][\w./-]*\.(py|sh|rb|pl|js|jl)")
_RUN_PLACEHOLDERS = ("instance", "output", "seed", "time_limit")


@dataclass(frozen=True, kw_only=True)
class Command(OwnSolver):
    """A program and its arguments, run without a shell."""

    words: tuple[str, ...]
    folder: Path
    solution_format: str = STANDARD

    def __post_init__(self) -> None:
        super().__post_init__()
        mentioned = _PLACEHOLDER.findall(" ".join(self.words))
        own = [name for name in mentioned if name not in _RUN_PLACEHOLDERS]
        for key, _ in (*self.settings, *self.space):
            if key in _RUN_PLACEHOLDERS:
                raise SpecError(f"unknown key {key!r}: widthbench itself fills in {{{key}}} for each run", key)
            if key not in own:
                if difflib.get_close_matches(key, own):
                    raise unknown("key", key, own)
                raise SpecError(f"unknown key {key!r}: to pass it to the program, put {{{key}}} into its command", key)
        known = [*_RUN_PLACEHOLDERS, *self.parameters()]
        for name in mentioned:
            if name not in known and difflib.get_close_matches(name, known, cutoff=0.75):
                raise unknown("placeholder", name, known)

    @classmethod
    def typed_in(cls, line: str) -> "Command":
        """Read the text of --command. The solver is named after the program, or after an interpreter's script."""
        try:
            words = shlex.split(line)
        except ValueError as error:
            raise SpecError(f"cannot read the command {line!r}: {str(error).lower()}") from None
        if not words or {"<", ">", "|", "&&", ";", "2>", "2>&1"} & set(words):
            advice = "the instance comes on stdin, and the solution goes to stdout"
            raise SpecError(f"--command takes a program and its arguments, and starts no shell: {advice}")
        _require_startable(*words[:2])
        files = (word for word in words if os.path.isfile(word) and not _INTERPRETER.fullmatch(Path(word).name))  # noqa: PTH113
        return cls(name=Path(next(files, words[0])).stem.replace(":", "-"), folder=Path.cwd(), words=tuple(words))

    def mentions(self, placeholder: str) -> bool:
        return any(placeholder in _PLACEHOLDER.findall(word) for word in self.words)

    def arguments(self, values: Mapping[str, object]) -> list[str]:
        """Return the words with their placeholders filled in. Braces around any other name stay as they are."""
        known = {**self.parameters(), **values}
        return [
            _PLACEHOLDER.sub(lambda match: format_value(known.get(match[1], match[0])), word) for word in self.words
        ]

    def definition(self) -> object:
        words = list(map(self.relocation.undone, self.arguments({}))) if self.relocation else self.arguments({})
        return words if self.solution_format == STANDARD else [*words, self.solution_format]

    def named_files(self) -> list[Path]:
        arguments = self.arguments({})
        if "-m" in arguments[:-1] and any(map(_PYTHON.fullmatch, arguments[: (at := arguments.index("-m"))])):
            return self.files_in_words() + module_files(arguments[at + 1], self.folder)
        return self.files_in_words()

    def files_in_words(self) -> list[Path]:
        """Return the program, and every file that an argument names, such as a script."""
        arguments = self.arguments({})
        search_path = self.relocation.environment().get("PATH") if self.relocation else None
        program = None if "/" in arguments[0] else shutil.which(arguments[0], path=search_path)
        values = (word.partition("=")[2] for word in arguments if word.startswith("-"))
        paths = [self.folder / word for word in (*arguments, program, *values) if word]
        # Path.is_file raises an error for an argument that is too long to be a file's name.
        return [path for path in paths if os.path.isfile(path)]  # noqa: PTH113


def _require_startable(program: str, script: str = "") -> None:
    if not shutil.which(program):
        if not Path(program).is_file():
            raise SpecError(f"cannot start {program}: there is no such program")
        if not os.access(program, os.X_OK):
            raise SpecError(f"cannot start {program}: make it executable")
        raise SpecError(f"cannot start {program}: it is not on the PATH, so call it ./{program}")
    if _INTERPRETER.fullmatch(Path(program).name) and _SCRIPT.fullmatch(script) and not os.path.isfile(script):  # noqa: PTH113
        raise SpecError(f"cannot start {script}: there is no such file")
