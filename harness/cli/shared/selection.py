"""Turns the options of `run`, `regress`, `bisect` and `tune` into suites."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from harness.cli.shared.options import RunOptions
from harness.display.text.terminal import complain
from harness.errors import UsageError
from harness.store.outside_text import storable

if TYPE_CHECKING:
    import pandas as pd

    from harness.suites.instances.folders import Reading
    from harness.suites.instances.public_sets import PublicSet
    from harness.suites.suite import Suite


@dataclass(frozen=True)
class Selection:
    """With a `problem`, the targets are files and folders. With `only_problem` they may be suites, which it narrows."""

    targets: Sequence[str]
    problem: str | None = None
    options: RunOptions = field(default_factory=RunOptions)
    instances: Sequence[Path] | None = None
    only: Sequence[str] | None = None
    known: Path | None = None
    only_problem: bool = False
    data_dir: Path | None = None
    reading: "Reading | None" = None
    takes_versions: bool = False

    @cached_property
    def problem_name(self) -> str | None:
        """Return the name that the store has for the problem, since the option may name a file of the user's."""
        from harness.problems.catalogue import problem_named

        return problem_named(self.problem).name if self.problem and ":" in self.problem else self.problem

    @property
    def arguments(self) -> list[str]:
        """Return the arguments by which a later command finds the same instances and the user's own solvers."""
        targets = [f"./{target}" if target.startswith("-") else target for target in self.targets]
        problem = [f"--problem={self.problem}"] if self._takes_paths else []
        options: list[tuple[str, object]] = [("instances", path) for path in self.instances or ()] + [
            ("data-dir", self.data_dir)
        ]
        options += [("command", line) for line in self.options.command or ()]
        reading = (
            [(key.replace("_", "-"), value) for key, value in asdict(self.reading).items()] if self.reading else []
        )
        return [*targets, *problem, *(f"--{key}={value}" for key, value in (*options, *reading) if value)]

    @cached_property
    def suites(self) -> "list[Suite]":
        from harness.problems.catalogue import problem_named
        from harness.suites.instances.downloads import cached_folder
        from harness.suites.instances.folders import Reading
        from harness.suites.suite import (
            namesake_notes,
            suite_of_path,
            with_commands,
            with_instances,
            with_known,
            with_only,
            with_solvers,
        )
        from harness.suites.suite_files import find_suite, read_suites

        def locate(wanted: "PublicSet") -> Path | None:
            return None if self.instances else self.data_dir or cached_folder(wanted)

        reading = self.reading or Reading()
        if reading != Reading() and not (self._takes_paths or self.instances):
            raise UsageError(
                "--input-format, --graph, --complement, --precolours and --weights are for files: "
                "a suite has keys of those names"
            )
        if self.problem and self._takes_paths:
            suites = [suite_of_path(problem_named(self.problem), Path(target), reading) for target in self.targets]
        else:
            suites = [suite for target in self.targets for suite in read_suites(find_suite(target), locate)]
            suites = [suite for suite in suites if self.problem_name in (None, suite.problem)]
            if not suites:
                raise UsageError(f"none of these suites is for {self.problem}")
            if not self.takes_versions or self.options.command:
                suites = [suite for suite in suites if not suite.version] or suites
        suites = with_instances(suites, self.instances, reading) if self.instances else suites
        suites = with_known(suites, self.known) if self.known else suites
        suites = with_only(suites, self.only) if self.only else suites
        if self.options.command:
            suites = with_commands(suites, self.options.command)
        specs = [*(self.options.solver or ())]
        if self.options.command and (self._takes_paths or specs):
            names = [entrant.name for entrant in suites[0].entrants[-len(set(self.options.command)) :]]
            specs += names if set(specs).isdisjoint(names) else []
        suites = with_solvers(suites, specs) if specs else suites
        for suite in (suite for suite in suites if not suite.entrants):
            raise UsageError(f"{suite.problem} has no built-in solvers: name a program with --command")
        for suite in suites:
            for note in suite.notes:
                complain(f"{suite.name}: {note}")
        for problem in dict.fromkeys(suite.problem for suite in suites):
            for note in namesake_notes([one for suite in suites if suite.problem == problem for one in suite.sources]):
                complain(note)
        return [
            replace(
                suite,
                limits=suite.limits.overridden(self.options.time_limit, self.options.memory_limit),
                seeds=list(dict.fromkeys(self.options.seed or suite.seeds)),
            )
            for suite in suites
        ]

    def among(self, runs: "pd.DataFrame", suite: str | None) -> "pd.DataFrame":
        """Return the runs that were asked for. What a suite no longer has is kept, so that it shows as missing.

        Of a run that was made under several limits, the suite's own are taken.
        """
        from harness.cli.shared.filters import specs_meant

        asked_for = self.options.solver
        if asked_for and self.targets:
            specs = [storable(entrant.spec) for one in self.suites for entrant in one.entrants]
            runs = runs[runs["solver"].isin(specs)]
        elif asked_for:
            stored, problems = set(runs["solver"]), runs["problem"].unique()
            specs = [one for problem in problems for spec in asked_for for one in specs_meant(problem, spec, stored)]
            runs = runs[runs["solver"].isin(specs) | runs["solver"].str.split(":").str[0].isin(asked_for)]
        names = [suite] if suite else [one.name for one in self.suites] if self.targets else []
        for column, wanted in (
            ("problem", [self.problem_name] if self.problem_name else []),
            ("suite", names),
            ("seed", self.options.seed),
        ):
            runs = runs[runs[column].isin(wanted)] if wanted else runs
        if self.targets:
            asked = {(one.name, one.problem, one.limits.time_s, one.limits.memory_mb) for one in self.suites}
            has_limits = runs.set_index(["suite", "problem", "time_limit_s", "memory_limit_mb"]).index.isin(asked)
            groups = runs.assign(has_limits=has_limits).groupby(["suite", "problem", "solver", "instance", "seed"])
            runs = runs[has_limits | ~groups["has_limits"].transform("any")]
        return runs

    @property
    def _takes_paths(self) -> bool:
        are_suites = all(target.endswith(".toml") or not Path(target).exists() for target in self.targets)
        return self.problem is not None and not (self.only_problem and are_suites)
