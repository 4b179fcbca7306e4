"""The options that narrow a store down, and clear errors where nothing is left."""

import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from harness.cli.shared.options import positive_seconds
from harness.errors import EmptyStore, UsageError

if TYPE_CHECKING:
    from harness.analysis.comparable import Pool

OnlyProblem = Annotated[
    str | None, typer.Option("--problem", metavar="PROBLEM", help="Use only the runs of this problem.")
]
OnlySuite = Annotated[str | None, typer.Option("--suite", metavar="NAME", help="Use only the runs of this suite.")]
OnlyLabel = Annotated[
    str | None,
    typer.Option(
        "--label", metavar="NAME", help="Use only this label. Default: all runs of each solver's latest version."
    ),
]


RankBy = Annotated[
    Literal["score", "proved", "par2"],
    typer.Option(help="What to rank by. par2 is the mean time to a proof; no proof counts as twice the limit."),
]
At = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS",
        callback=positive_seconds,
        help="Rank by the incumbents that the solvers had reported at this time.",
    ),
]


def specs_meant(problem: str, spec: str, stored: Collection[str]) -> list[str]:
    """Return the stored SPECs that this one means. It may give the parameters in any order, and leave some out."""
    from harness.suites.entrants.kinds import entrant_named
    from harness.suites.entrants.own_solver import typed
    from solvers.registry import solvers_for
    from solvers.specs import SpecError, parse_spec

    def parts(text: str) -> set[object]:
        with suppress(SpecError):
            name, settings = parse_spec(text)
            return {name, *((key, typed(value)) for key, value in settings.items())}
        return {text}

    wanted = spec
    with suppress(SpecError):
        wanted = entrant_named(problem, spec).spec
    same = [one for one in (spec, wanted) if one in stored][:1]
    same = same or sorted(one for one in stored if re.fullmatch(rf"{re.escape(spec)}( in .*)? \(reported\)", one))
    same = same or [one for one in stored if parts(one) == parts(spec)]
    # A built-in solver's parameter that is left out is at its default.
    if same or spec.partition(":")[0] in solvers_for(problem):
        return same
    return sorted(one for one in stored if parts(one) > parts(spec))


def solvers_meant(pool: "Pool", spec: str) -> list[str]:
    """A name without parameters stands for all its variants."""
    variants = [one for one in pool.solvers if one.partition(":")[0] == spec]
    return variants or specs_meant(pool.problem, spec, pool.solvers)


def spec_meant(problem: str, spec: str, stored: Collection[str]) -> str | None:
    from harness.names import listed

    if len(meant := specs_meant(problem, spec, stored)) > 1:
        raise UsageError(f"{spec} may be any of {listed(meant, 8)}: give its whole name")
    return meant[0] if meant else None


def pools_in(db: Path, problem: str | None, suite: str | None, label: str | None) -> "list[Pool]":
    """Return the pools that fit the filters, and raise an error if there is none."""
    from harness.analysis.comparable import pools

    if not (found := pools(db, problem, suite, label)):
        raise nothing_fits(db, problem, suite, label)
    return found


def nothing_fits(db: Path, problem: str | None, suite: str | None, label: str | None) -> UsageError:
    """Return an error that says which of the filters is to blame."""
    from harness.names import listed
    from harness.problems.catalogue import PROBLEMS
    from harness.store import queries
    from solvers.specs import unknown

    contents = queries.contents(db)
    if contents.empty:
        return EmptyStore(db)
    if problem in PROBLEMS and problem not in set(contents["problem"]):
        return UsageError(f"{db} has no runs of {problem}, only of {listed(contents['problem'], 8)}")
    for column, wanted in {"problem": problem, "suite": suite, "label": label}.items():
        if wanted is not None and wanted not in set(contents[column]):
            return UsageError(f"{db}: {unknown(column, wanted, contents[column])}")
    return UsageError(f"no run in {db} fits all of these filters")
