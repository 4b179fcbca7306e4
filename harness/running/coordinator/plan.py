"""Lists the runs of some suites, without loading any instance."""

import json
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from harness.digests import digest_of
from harness.errors import InputError, UsageError
from harness.formats.tables.known_values import KnownValue
from harness.limits import Limits
from harness.running.worker.tasks import Run
from harness.store.rows import Request, RunIdentity, StoredRun
from harness.suites.entrants.kinds import BuiltIn
from harness.suites.suite import Suite


@dataclass
class Plan:
    """Runs by their keys, known values by instance id, and a message for each file that could not be read."""

    runs: dict[str, Run] = field(default_factory=dict)
    known: dict[str, KnownValue | None] = field(default_factory=dict)
    unreadable: list[str] = field(default_factory=list)

    def __or__(self, other: "Plan") -> "Plan":
        return Plan(self.runs | other.runs, self.known | other.known, self.unreadable + other.unreadable)

    @property
    def labels(self) -> list[str]:
        return sorted({run.label for run in self.runs.values()})

    @property
    def requests(self) -> set[Request]:
        asked = ((run.label, run.identity) for run in self.runs.values())
        return {Request(label, one.suite, one.solver, one.solver_fingerprint) for label, one in asked}

    def to_do(self, stored: Mapping[str, StoredRun]) -> list[Run]:
        """What the store lacks, shuffled so that a slow spell of the machine does not fall on one solver.

        Runs that differ only in their labels are to be compared. They are made one after the other, or not at all.
        """
        groups: dict[object, list[Run]] = {}
        for run in self.runs.values():
            asked = run.identity
            key = (asked.suite, asked.instance_id, asked.solver, asked.seed, asked.time_limit_s, asked.memory_limit_mb)
            groups.setdefault(key, []).append(run)
        # Identical files of one name share a run, which an edit to one of them takes from the other.
        replaced = {run.identity.slot_key for run in self.runs.values() if run.identity.run_key not in stored}
        lacking = [group for group in groups.values() if not all(_is_stored(run, stored, replaced) for run in group)]
        random.shuffle(lacking)
        runs = [run for group in lacking for run in (group[::-1] if random.getrandbits(1) else group)]
        firsts = {run.identity.instance_id: run for run in reversed(runs)}
        return [replace(run, brings_instance=True) if firsts[run.identity.instance_id] is run else run for run in runs]


def worst_case_s(runs: Sequence[Run], jobs: int) -> float:
    """If every run, and every decomposition that they need, lasts until it is killed."""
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


def plan_runs(suites: Sequence[Suite], label: str, keep_large_solutions: bool) -> Plan:
    plan = Plan()
    for suite in suites:
        limits = float(suite.limits.time_s), suite.limits.memory_mb
        entrants = [
            (entrant, entrant.spec, json.dumps(entrant.parameters()), entrant.fingerprint(), entrant.repeatable)
            for entrant in suite.entrants
        ]
        for source in suite.sources:
            name, origin = source.name, source.origin
            try:
                instance_id = digest_of(suite.problem, name, source.fingerprint())
            except InputError as error:
                plan.unreadable.append(str(error))
                continue
            if source in suite.known:
                plan.known[instance_id] = suite.known[source]
            for entrant, spec, parameters, code, repeatable in entrants:
                for seed in suite.seeds:
                    asked = repr((label, suite.name, suite.problem, spec, seed, limits)).encode()
                    key, slot = digest_of(asked, instance_id), digest_of(asked, name, origin)
                    identity = RunIdentity(
                        key, slot, suite.name, instance_id, spec, parameters, code, seed, *limits, repeatable
                    )
                    run = Run(label, identity, suite.problem, source, entrant, keep_large_solutions)
                    if plan.runs.setdefault(key, run).identity.solver_fingerprint != code:
                        raise UsageError(f"two suites named {suite.name} have different solvers named {spec}")
    return plan
