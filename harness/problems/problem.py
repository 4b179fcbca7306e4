"""All that the harness needs to know about a problem."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from harness.errors import InvalidSolution, UsageError
from harness.formats.graphs.vertex_values import Kind
from harness.formats.solutions.labelled_csv import NamedForm
from harness.formats.solutions.python_objects import ObjectForm
from harness.formats.text.files import Text
from harness.formats.text.labels import Labels
from solvers.instance import Instance


class SolutionForm(NamedTuple):
    """This is a further format for solutions, which states no value. File names with its `endings` ask for it.

    `fits` tells whether a file is in this format and not in the standard one, if its shape can show that.
    """

    name: str
    endings: tuple[str, ...]
    write: Callable[[Any, Instance, Labels], bytes]
    read: Callable[[Text, Instance, Labels], Any] | None = None
    fits: Callable[[Text, Instance], bool] | None = None


class Certificates(NamedTuple):
    """A certificate leads to a smaller instance whose optimum is no better. A bound on that one holds for this one."""

    kind: str
    ending: str
    read: Callable[[Text], tuple[Any, int]]
    """This returns the certificate and the bound that the file states."""
    write: Callable[[Any, int], bytes]
    check: Callable[[Instance, Any], Instance]
    """This returns the smaller instance, or raises InvalidSolution."""


class Recipe(NamedTuple):
    """This says where a user's problem is defined. With the file's `source`, another machine can load it too."""

    place: str
    attribute: str
    source: bytes | None = None

    @property
    def reference(self) -> str:
        return f"{self.place}:{self.attribute}"


@dataclass(frozen=True, eq=False)
class Problem:
    name: str
    goal: str
    maximise: bool
    instance_ending: str
    solution_ending: str
    write_instance: Callable[[Instance], bytes]
    read_solution: Callable[[Text, Instance], tuple[Any, int | None]]
    """This returns the solution, and the value that the file states, if it states one."""
    write_solution: Callable[[Any, Instance, int], bytes]
    """This takes a checked solution, its instance and its value."""
    named: NamedForm | None
    objects: ObjectForm
    check: Callable[[Instance, Any], int]
    """This returns the value of any object that claims to be a solution, or raises InvalidSolution."""
    layout: str = ""
    """This describes the standard format of a solution, for the author of a program that prints something else."""
    vertex_data: Kind | None = None
    other_forms: tuple[SolutionForm, ...] = ()
    open_ended: tuple[str, ...] = ()
    """In these formats, a solution that lacks its last lines cannot be told from a wrong one."""
    has_long_solutions: bool = False
    """If this is set, a solution may take much more than a line for each vertex."""
    certificates: Certificates | None = None
    status_excess: int = 0
    """The number in PACE's lines `c status` exceeds the value by this much."""
    recipe: Recipe | None = None
    plain_solution: Callable[[Instance], Any] | None = None
    """This makes a valid solution without any search, for a solver that is stopped before it is compiled."""

    def is_better(self, value: int, other: int) -> bool:
        return value > other if self.maximise else value < other

    def require_certificates(self) -> Certificates:
        if self.certificates is None:
            raise UsageError(f"{self.name} has no certificates")
        return self.certificates

    def verified_value(self, instance: Instance, solution: Any, stated: int | None) -> int:
        value = self.check(instance, solution)
        if stated is not None and stated != value:
            raise InvalidSolution(f"the solution states the value {stated}, but its value is {value}")
        return value
