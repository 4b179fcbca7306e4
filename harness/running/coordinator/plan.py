"""Lists the runs of some suites, without loading any instance."""

import json
import random
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from harness.digests import digest_of
from harness.errors import InputError, UsageError
from harness.formats.tables.known_values import KnownValue
from harness.formats.text.files import decode
from harness.limits import Limits
from harness.problems.problem import Recipe
from harness.running.worker.tasks import Run
from harness.store.outside_text import storable
from harness.store.rows import Request, RunIdentity, StoredRun, keys_of
from harness.suites.entrants.kinds import BuiltIn, Entrant, invocation_of
from harness.suites.entrants.own_solver import OwnSolver
from harness.suites.suite import Suite


@dataclass
class Plan:
    """A plan has runs by their keys, known values by instance id, and a message for each unreadable file."""

    runs: dict[str, Run] = field(default_factory=dict)
    known: dict[str, KnownValue | None] = field(default_factory=dict)
    unreadable: list[str] = field(default_factory=list)
    directions: dict[str, bool] = field(default_factory=dict)
    """This says whether each problem maximises."""
    retried: Collection[str] = ()
    """Stored runs with these statuses are made again."""

    def __or__(self, other: "Plan") -> "Plan":
        unreadable, directions = self.unreadable + other.unreadable, self.directions | other.directions
        return Plan(self.runs | other.runs, self.known | other.known, unreadable, directions, self.retried)

    def only(self, is_wanted: Callable[[Run], bool]) -> "Plan":
        return replace(self, runs={key: run for key, run in self.runs.items() if is_wanted(run)})

    @property
    def labels(self) -> list[str]:
        return sorted({run.label for run in self.runs.values()})

    @property
    def requests(self) -> set[Request]:
        asked = ((run.label, run.identity) for run in self.runs.values())
        return {Request(label, one.suite, one.solver, one.solver_fingerprint) for label, one in asked}

    def to_do(self, stored: Mapping[str, StoredRun]) -> list[Run]:
        """Return what the store lacks, shuffled so that a slow spell of the machine does not fall on one solver.

        Runs that differ only in their labels are to be compared. They are made one after the other, or not at all.
        """
        groups: dict[object, list[Run]] = {}
        for run in self.runs.values():
            asked = run.identity
            key = (asked.suite, asked.instance_id, asked.solver, asked.seed, asked.time_limit_s, asked.memory_limit_mb)
            groups.setdefault(key, []).append(run)
        if self.retried:
            stored = {key: run for key, run in stored.items() if run.status not in self.retried}
        # Identical files of one name share a run, which an edit to one of them takes from the other.
        replaced = {run.identity.slot_key for run in self.runs.values() if run.identity.run_key not in stored}
        lacking = [group for group in groups.values() if not all(_is_stored(run, stored, replaced) for run in group)]
        random.shuffle(lacking)
        runs = [run for group in lacking for run in (group[::-1] if random.getrandbits(1) else group)]
        firsts = {run.identity.instance_id: run for run in reversed(runs)}
        return [replace(run, brings_instance=True) if firsts[run.identity.instance_id] is run else run for run in runs]


def worst_case_s(runs: Sequence[Run], jobs: int) -> float:
    """Return the time if every run, and every decomposition that they need, lasts until it is killed."""
    longest, decompositions = [], {}
    for run in runs:
        limits = Limits(run.identity.time_limit_s)
        longest.append(limits.time_s + limits.grace_s)
        if isinstance(run.entrant, BuiltIn) and (decomposer := run.entrant.decomposer()):
            decompositions[run.identity.instance_id, decomposer, limits] = longest[-1]
    return max((sum(longest) + sum(decompositions.values())) / jobs, max(longest, default=0))


def _is_stored(run: Run, stored: Mapping[str, StoredRun], replaced: set[str]) -> bool:
    asked, found = run.identity, stored.get(run.identity.run_key)
    if found is None or found.slot_key in replaced:
        return False
    return (found.solver_fingerprint, found.repeatable) == (asked.solver_fingerprint, asked.repeatable)


def fingerprint_of(entrant: Entrant, recipe: Recipe | None) -> str:
    """It covers the file of a user's problem, so that a run is made again when that changes."""
    return digest_of(entrant.fingerprint(), recipe.source) if recipe else entrant.fingerprint()


def _identity_of(entrant: Entrant, suite: Suite) -> RunIdentity:
    """Fill in all that does not depend on the instance and the seed."""
    return RunIdentity(
        run_key="",
        slot_key="",
        suite=suite.name,
        instance_id="",
        solver=storable(entrant.spec),
        parameters=json.dumps(entrant.parameters()),
        solver_fingerprint=fingerprint_of(entrant, suite.definition.recipe),
        seed=0,
        time_limit_s=float(suite.limits.time_s),
        memory_limit_mb=suite.limits.memory_mb,
        repeatable=entrant.repeatable,
        defaults=json.dumps(sorted(entrant.defaults)) if isinstance(entrant, OwnSolver) else None,
        invocation=invocation_of(entrant, suite.definition),
    )


def plan_runs(suites: Sequence[Suite], label: str, keep_large_solutions: bool) -> Plan:
    plan = Plan()
    for suite in suites:
        plan.directions[suite.problem] = suite.definition.maximise
        entrants = [(entrant, _identity_of(entrant, suite)) for entrant in suite.entrants]
        for source in suite.sources:
            name, origin = source.name, decode(source.origin)
            try:
                instance_id = digest_of(suite.problem, name, source.fingerprint())
            except InputError as error:
                plan.unreadable.append(str(error))
                continue
            if source in suite.known:
                plan.known[instance_id] = suite.known[source]
            for entrant, shared in entrants:
                for seed in suite.seeds:
                    identity = shared._replace(instance_id=instance_id, seed=seed, origin=origin)
                    key, slot = keys_of(label, suite.problem, name, identity)
                    identity = identity._replace(run_key=key, slot_key=slot)
                    run = Run(
                        label, identity, suite.problem, source, entrant, keep_large_solutions, suite.definition.recipe
                    )
                    if plan.runs.setdefault(key, run).identity.solver_fingerprint != shared.solver_fingerprint:
                        raise UsageError(f"two suites named {suite.name} have different solvers named {shared.solver}")
    return plan
