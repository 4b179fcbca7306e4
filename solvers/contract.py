"""The contract that every solver keeps.

A solver is a generator function of an instance, its parameters, a seed and a budget. It yields ever better solutions
and bounds, and returns soon after the budget is spent. A solver that has nothing to show by then yields nothing.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Generic, Self, TypeVar, get_type_hints

from pydantic import BaseModel, ConfigDict, Field

from solvers.budget import Budget
from solvers.instance import Instance

Solution = TypeVar("Solution")


@dataclass(frozen=True)
class Progress(Generic[Solution]):
    """A better solution, a better bound, or both. `value` and `bound` are claims, which the harness checks.

    A solution is never changed after it is yielded. Its value is None where the solver has not worked it out.
    A bound that equals the value claims optimality. A `certificate` backs the bound that it comes with, in the form
    that the problem has for that. The latest `note` goes into the run's message, and the latest of each of the
    `metrics` into the store.
    """

    solution: Solution | None = None
    value: int | None = None
    bound: int | None = None
    certificate: object = None
    note: str | None = None
    metrics: Mapping[str, float] | None = None


class Skipped(Exception):
    """The solver can tell in advance that it cannot handle this instance. The message says why."""


class Contradiction(Exception):
    """A solver has found a solution that its own bound rules out. That is a bug, and must never pass for a proof."""

    def __init__(self, value: int, bound: int) -> None:
        super().__init__(f"the solver contradicts itself: it found the value {value}, beyond its own bound of {bound}")


@dataclass(frozen=True)
class Searched:
    """Annotates an integer parameter with the range in which tuning looks for it. Choices need no such mark."""

    low: int
    high: int
    log: bool = False


_STEPS = "Stop after this many steps of counted work, and decide nothing by the clock, which makes runs repeatable."
Steps = Annotated[int | None, Field(ge=1, le=10**18, description=_STEPS)]
"""The type of the parameter `steps`. docs/solvers.md gives the size of a step for each problem."""


class Parameters(BaseModel):
    """The base of every solver's parameters, and the parameters of a solver that has none."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)

    always_named: ClassVar[tuple[str, ...]] = ()
    """A canonical SPEC shows these parameters first, and even at their defaults."""
    searched_in_order: ClassVar[tuple[tuple[str, str], ...]] = ()
    """Pairs of parameters of which tuning keeps the first at most the second."""

    def decomposer(self) -> str | None:
        """Return the SPEC of the treewidth solver whose decomposition the instance should come with, if any."""
        return None

    def for_rehearsal(self) -> Self:
        """Return these parameters, with defaults for those that a small instance would not fit."""
        return self


_Parameters = TypeVar("_Parameters", bound=Parameters)
SolverFunction = Callable[[Instance, _Parameters, int, Budget], Iterator[Progress[Solution]]]
Rehearsal = Callable[[Instance, Budget], None]


@dataclass(frozen=True)
class Solver:
    problem: str
    name: str
    summary: str
    parameters: type[Parameters]
    function: SolverFunction[Any, Any]
    rehearsal: Rehearsal | None = None
    libraries: tuple[str, ...] = ()
    optional: bool = False
    plans_by_clock: bool = False


REGISTERED: dict[tuple[str, str], Solver] = {}


def solver(
    problem: str,
    name: str,
    rehearsal: Rehearsal | None = None,
    library: str | tuple[str, ...] = (),
    optional: bool = False,
    plans_by_clock: bool = False,
) -> Callable[[SolverFunction[_Parameters, Solution]], SolverFunction[_Parameters, Solution]]:
    """Register a function. Its second argument's annotation is its parameter class; its docstring is its summary.

    The harness compiles a solver by running it on a small instance. `rehearsal` calls the kernels that this misses.
    `library` names the packages that do its work, so that installing or upgrading one counts as a change to it.
    An `optional` solver runs without its packages only when it is asked for by name, and is then skipped.
    One that `plans_by_clock` is not repeatable without `steps`, even where it ends before its time limit.
    """

    def register(function: SolverFunction[_Parameters, Solution]) -> SolverFunction[_Parameters, Solution]:
        if (problem, name) in REGISTERED:
            raise ValueError(f"{problem} already has a solver named {name}")
        parameters = get_type_hints(function)[list(inspect.signature(function).parameters)[1]]
        summary = (inspect.getdoc(function) or "").partition("\n")[0]
        libraries = (library,) if isinstance(library, str) else library
        REGISTERED[problem, name] = Solver(
            problem, name, summary, parameters, function, rehearsal, libraries, optional, plans_by_clock
        )
        return function

    return register
