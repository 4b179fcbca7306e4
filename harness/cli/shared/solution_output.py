"""Where and in which format `solve` and `verify` write a solution."""

import sys
from pathlib import Path
from typing import Any, NamedTuple

from harness.errors import InputError
from harness.formats.graphs.reading import Loaded
from harness.formats.text.files import ending_of, write_file
from harness.problems.answers import NAMES, STANDARD
from harness.problems.problem import Problem
from solvers.specs import unknown


class Answer(NamedTuple):
    problem: Problem
    form: str
    target: Path | None

    @classmethod
    def asked(cls, problem: Problem, form: str | None, target: Path | None) -> "Answer":
        endings: dict[str, tuple[str, ...]] = {STANDARD: (), **({NAMES: (".csv",)} if problem.named else {})}
        endings |= {other.name: other.endings for other in problem.other_forms}
        if form is None:
            form = next((name for name in endings if target and ending_of(target) in endings[name]), STANDARD)
        if form not in endings:
            raise unknown(f"{problem.name} output format", form, endings)
        return cls(problem, form, target)

    @property
    def has_numbers(self) -> bool:
        """And not the instance's own labels."""
        return self.form in (STANDARD, "inddgo") and self.problem.named is not None

    def write(self, solution: Any, loaded: Loaded, value: int) -> None:
        if self.form == STANDARD:
            data = self.problem.write_solution(solution, loaded.instance, value)
        elif self.form == NAMES and self.problem.named:
            data = self.problem.named.write(solution, loaded.naming)
        else:
            form = next(form for form in self.problem.other_forms if form.name == self.form)
            data = form.write(solution, loaded.instance, loaded.naming.vertices)
        if self.target:
            write_file(self.target, data)
        else:
            sys.stdout.buffer.write(data)


def require_writable(target: Path | None, what: str, *others: Path | None) -> None:
    if target and (target.is_dir() or not target.parent.is_dir()):
        raise InputError(target, "cannot be written: it is a folder, or its folder does not exist")
    if target and target.resolve() in [path.resolve() for path in others if path]:
        raise InputError(target, f"the {what} would overwrite this file")
