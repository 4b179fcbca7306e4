"""Lists the runs of some suites, without loading any instance."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field

from harness.digests import digest_of
from harness.errors import InputError, UsageError
from harness.formats.known import KnownValue
from harness.running.tasks import Run
from harness.store.rows import RunIdentity
from harness.suites.suite import Suite


@dataclass
class Plan:
    """Runs by their keys, known values by instance id, and a message for each file that could not be read."""

    runs: dict[str, Run] = field(default_factory=dict)
    known: dict[str, KnownValue | None] = field(default_factory=dict)
    unreadable: list[str] = field(default_factory=list)


def plan_runs(suites: Sequence[Suite], label: str, keep_large_solutions: bool) -> Plan:
    plan = Plan()
    for suite in suites:
        limits = float(suite.limits.time_s), suite.limits.memory_mb
        entrants = [
            (entrant, entrant.spec, json.dumps(entrant.parameters()), entrant.fingerprint())
            for entrant in suite.entrants
        ]
        for source in suite.sources:
            try:
                instance_id = digest_of(suite.problem, source.name, source.fingerprint())
            except InputError as error:
                plan.unreadable.append(str(error))
                continue
            if source in suite.known:
                plan.known[instance_id] = suite.known[source]
            name, origin = source.name, source.origin
            for entrant, spec, parameters, code in entrants:
                for seed in suite.seeds:
                    asked = (label, suite.name, suite.problem, spec, seed, limits)
                    key, slot = digest_of(asked, instance_id), digest_of(asked, name, origin)
                    identity = RunIdentity(key, slot, suite.name, instance_id, spec, parameters, code, seed, *limits)
                    run = Run(identity, suite.problem, source, entrant, keep_large_solutions)
                    if plan.runs.setdefault(key, run).identity.solver_fingerprint != code:
                        raise UsageError(f"two suites named {suite.name} have different solvers named {spec}")
    return plan
