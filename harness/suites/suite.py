"""A suite with its grids expanded, however it was asked for."""

import difflib
import itertools
import os
import shlex
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from harness.digests import installed_version
from harness.errors import InputError, UsageError
from harness.formats.graphs.catalogue import format_by_ending
from harness.formats.tables.known_values import KnownValue, read_known
from harness.formats.text.files import decode, read_text
from harness.limits import Limits
from harness.names import listed
from harness.problems.problem import Problem
from harness.suites.entrants.kinds import Entrant, entrant_named, solver_names
from harness.suites.entrants.own_solver import OwnSolver
from harness.suites.entrants.programs import Command
from harness.suites.instances.folders import Reading, sources_at
from harness.suites.instances.sources import Source, unshuffled
from solvers.registry import solvers_for
from solvers.specs import parse_spec, unknown

_MOST_NAMESAKES = 3


@dataclass(frozen=True)
class Suite:
    """Every entrant runs on every source with every seed. A suite file with several problems makes several of these."""

    name: str
    definition: Problem
    sources: Sequence[Source]
    entrants: Sequence[Entrant]
    limits: Limits = field(default_factory=Limits)
    seeds: Sequence[int] = (1,)
    known: Mapping[Source, KnownValue | None] = field(default_factory=dict)
    """A source maps to None if its table of known values has no row for it."""
    notes: Sequence[str] = ()
    version: str | None = None
    """`run` stores each version of the solvers under a label of its own, and other commands skip such a suite."""

    @property
    def problem(self) -> str:
        return self.definition.name

    @property
    def run_count(self) -> int:
        return len(self.sources) * len(self.entrants) * len(self.seeds)


def every_solver(problem: str) -> list[Entrant]:
    ours = solvers_for(problem).values()
    absent = {solver.name for solver in ours if solver.optional and not all(map(installed_version, solver.libraries))}
    return [entrant_named(problem, name) for name in solver_names(problem) if name not in absent]


def suite_of_path(problem: Problem, path: Path, reading: Reading) -> Suite:
    """Make a suite of every solver on a file or on a folder's instance files. It is named after the folder."""
    sources, notes = sources_at(problem, [path], reading)
    folder = path if path.is_dir() else path.absolute().parent
    return Suite(decode(folder.resolve().name), problem, sources, every_solver(problem.name), notes=notes)


def with_instances(suites: Sequence[Suite], paths: Sequence[Path], reading: Reading) -> list[Suite]:
    problems = {suite.definition for suite in suites}
    found = {one.name: sources_at(one, paths, reading) for one in problems}
    return [replace(one, sources=found[one.problem][0], known={}, notes=found[one.problem][1]) for one in suites]


def known_values_for(sources: Sequence[Source], path: Path) -> tuple[dict[Source, KnownValue | None], set[str]]:
    """Look each source up in the table. Also return the names in the rows that fit no source."""
    table = read_known(read_text(path))
    # A shuffled instance has the row of its original, unless it has one of its own.
    keys = {source: source if source.name in table else unshuffled(source) for source in sources}
    for source in keys.values():
        # A few endings are part of the name, and a table may well leave them out.
        stem = Path(source.name).stem
        if source.name not in table and stem in table and format_by_ending(Path(source.name)):
            table[source.name] = table.pop(stem)
    first_named: dict[str, Source] = {}
    for source in keys.values():
        first = first_named.setdefault(source.name, source)
        if source.name in table and first != source and first.fingerprint() != source.fingerprint():
            raise InputError(path, f"the row for {source.name} fits both {first.origin} and {source.origin}")
    return {source: table.get(key.name) for source, key in keys.items()}, table.keys() - first_named.keys()


def unused_rows_note(table: object, names: Collection[str]) -> str:
    """Unused rows get a note and no error, since a table may well cover a larger set."""
    rows = "1 row that matches" if len(names) == 1 else f"{len(names):,} rows that match"
    return f"{table} has {rows} no instance here: {listed(names)}"


def namesake_notes(sources: Sequence[Source]) -> list[str]:
    origins: dict[str, set[str]] = {}
    for source in sources:
        origins.setdefault(source.name, set()).add(source.origin)
    shared = {name: places for name, places in origins.items() if len(places) > 1}
    notes = [
        f"{len(places)} files have the instance name {name}, and results cannot tell them apart by it: "
        f"{listed(map(os.path.relpath, places))}. Rename them, or run one folder at a time"
        for name, places in itertools.islice(shared.items(), _MOST_NAMESAKES)
    ]
    return notes + ([f"the same holds for {len(shared) - len(notes):,} more names"] if len(shared) > len(notes) else [])


def with_solvers(suites: Sequence[Suite], specs: Sequence[str]) -> list[Suite]:
    """Replace the suites' solvers by these. Each SPEC goes to the suites that have such a solver."""
    chosen: list[list[Entrant]] = [[] for _ in suites]
    for spec in specs:
        matches = [_entrants_named(suite, spec) for suite in suites]
        if not any(matches):
            if "/" in spec.partition(":")[0] or os.path.isfile(spec):  # noqa: PTH113
                raise UsageError(f"--solver takes a solver's name, not {spec!r}: give a program with --command")
            names = [name for suite in suites for name in (*solver_names(suite.problem), *_own_specs(suite))]
            raise unknown("solver", spec.partition(":")[0], names)
        for entrants, matching in zip(chosen, matches, strict=True):
            entrants += matching
    return [replace(suite, entrants=entrants) for suite, entrants in zip(suites, chosen, strict=True) if entrants]


def with_commands(suites: Sequence[Suite], lines: Sequence[str]) -> list[Suite]:
    """Add these programs to the suites' solvers. Programs of the same name get numbers."""
    commands = list(map(Command.typed_in, dict.fromkeys(lines)))
    extended = []
    for suite in suites:
        entrants, taken = list(suite.entrants), {*solver_names(suite.problem), *(one.name for one in suite.entrants)}
        named: dict[str, Command] = {}
        for command in commands:
            names = itertools.chain([command.name], (f"{command.name}-{number}" for number in itertools.count(2)))
            taken.add(name := next(name for name in names if name not in taken))
            entrants.append(replace(command, name=name, repeatable=not command.mentions("time_limit")))
            named[name] = command
        notes = list(suite.notes)
        if any(name != command.name for name, command in named.items()):
            notes += [f"{name} is the command {shlex.join(command.words)}" for name, command in named.items()]
        extended.append(replace(suite, entrants=entrants, notes=notes))
    return extended


def with_only(suites: Sequence[Suite], names: Sequence[str]) -> list[Suite]:
    known = {source.name for suite in suites for source in suite.sources}
    for name in set(names) - known:
        nearest = difflib.get_close_matches(name, known, n=1, cutoff=0)[0]
        raise UsageError(f"unknown instance {name!r}: did you mean {nearest!r}?")
    narrowed = [replace(suite, sources=[one for one in suite.sources if one.name in names]) for suite in suites]
    return [suite for suite in narrowed if suite.sources]


def with_known(suites: Sequence[Suite], path: Path) -> list[Suite]:
    known, unused = known_values_for([source for suite in suites for source in suite.sources], path)
    if not any(known.values()):
        raise UsageError(f"{path} has no value for any of these instances")
    first, *others = (replace(suite, known=known) for suite in suites)
    return [replace(first, notes=[*first.notes, unused_rows_note(path, unused)]) if unused else first, *others]


def _entrants_named(suite: Suite, spec: str) -> list[Entrant]:
    """A SPEC's parameters override those that the suite gives to a solver of the user's."""
    own = [one for one in suite.entrants if isinstance(one, OwnSolver) and one.name == spec.partition(":")[0].strip()]
    if exact := [entrant for entrant in own if spec in (entrant.name, entrant.spec)]:
        return list(exact)
    if suite.version and not own:
        return [entrant for entrant in suite.entrants if entrant.spec == spec]
    if own:
        settings = parse_spec(spec)[1]
        variants = [(entrant.with_settings(settings), entrant) for entrant in own]
        unchanged = [variant for variant, entrant in variants if variant.spec == entrant.spec]
        return list({one.spec: one for one in unchanged or [variant for variant, _ in variants]}.values())
    return [entrant_named(suite.problem, spec)] if spec.partition(":")[0].strip() in solver_names(suite.problem) else []


def _own_specs(suite: Suite) -> list[str]:
    return [entrant.spec for entrant in suite.entrants if isinstance(entrant, OwnSolver)]
