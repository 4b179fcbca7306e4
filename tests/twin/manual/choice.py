"""Which runs are compared: the five steps of that section of docs/store.md."""

from collections.abc import Collection
from dataclasses import dataclass

from tests.twin.manual.records import Imported, Run, Store


@dataclass(frozen=True, eq=False)
class Pool:
    """The runs of one problem under one pair of limits, in all versions."""

    store: Store
    problem: str
    time_limit_s: float
    memory_limit_mb: int
    runs: list[Run]
    imported: list[Imported]

    @property
    def instances(self):
        return sorted({run.instance for run in self.runs})


@dataclass(frozen=True)
class Choice:
    """`runs` and `imported` have a list of runs, or an imported row, by solver and instance."""

    instances: list
    runs: dict
    imported: dict
    older_versions: Collection[Run] = ()
    repeats: Collection[Run] = ()
    unshared: Collection[Run] = ()
    """On instances or with seeds that not all of the solvers ran."""
    instances_left_out: Collection = ()
    solvers_left_out: Collection[str] = ()


def pools(store, suite=None, label=None):
    """Step 1."""
    runs = [run for run in store.runs if not run.superseded and suite in (None, run.suite)]
    runs = [run for run in runs if label in (None, run.label)]
    keys = sorted({_place(run) for run in runs})
    imported = [row for row in store.imported if label in (None, row.label)]
    return [Pool(store, *key, [run for run in runs if _place(run) == key], imported) for key in keys]


def _place(run):
    return run.instance.problem, run.time_limit_s, run.memory_limit_mb


def usual_pools(candidates, solvers=None):
    """Those that a view of only one may take. There are several only in a tie."""
    sizes = [sum(not solvers or run.solver in solvers for run in latest_versions(pool.runs)) for pool in candidates]
    return [pool for pool, size in zip(candidates, sizes, strict=True) if size == max(sizes)]


def recency(run):
    return not run.is_old_revision, run.asked_at, run.started_at


def latest_versions(runs):
    """Step 2."""
    last_started = {run.solver: run.version for run in sorted(runs, key=recency)}
    return [run for run in runs if run.version == last_started[run.solver]]


def without_repeats(runs):
    """Step 3."""
    return list({(run.solver, run.instance, run.seed): run for run in sorted(runs, key=recency)}.values())


def imported_rows(pool):
    """By the name under which a solver is shown, and by instance."""
    rows, found = [row for row in pool.imported if row.problem == pool.problem], {}
    for row in (row for row in rows if row.instance_name in {instance.name for instance in pool.instances}):
        has_namesake = any(other.solver == row.solver and other.label != row.label for other in rows)
        name = f"{row.solver} in {row.label} (reported)" if has_namesake else f"{row.solver} (reported)"
        found.setdefault(name, {}).update({one: row for one in pool.instances if one.name == row.instance_name})
    return found


def instances_in(slots):
    """A slot is an instance with a seed."""
    return {instance for instance, _seed in slots}


def take(order, slots):
    """Steps 4 and 5 for entrants in that order. Returns those that are taken, and the slots that they share."""
    cuts = [(order[:1], slots[order[0]])]
    for entrant in order[1:]:
        taken, shared = cuts[-1]
        if shared & slots[entrant]:
            cuts.append(([*taken, entrant], shared & slots[entrant]))
    return max(cuts, key=lambda cut: (len(instances_in(cut[1])) * (len(cut[0]) - 1), len(cut[0])))


def choose(pool, solvers=None, is_wanted=lambda _instance: True):
    """Steps 2 to 5. The choice of solvers and of instances comes between steps 2 and 3."""
    asked = [run for run in pool.runs if (not solvers or run.solver in solvers) and is_wanted(run.instance)]
    latest = [run for run in latest_versions(pool.runs) if run in asked]
    runs = without_repeats(latest)
    imported = {
        name: {instance: row for instance, row in rows.items() if is_wanted(instance)}
        for name, rows in imported_rows(pool).items()
        if (not solvers or name in solvers) and any(map(is_wanted, rows))
    }

    slots, standing = {}, {}
    for solver in {run.solver for run in runs}:
        own = [run for run in runs if run.solver == solver]
        slots[solver] = {(run.instance, run.seed) for run in own}
        standing[solver] = len(instances_in(slots[solver])), len(own), max(run.asked_at for run in own)
    if len(slots) < 2:
        for name, rows in imported.items():
            slots[name] = {(instance, run.seed) for instance in rows for run in pool.runs}
            standing[name] = len(rows), len(rows), max(row.imported_at for row in rows.values())
    taken, shared = take(sorted(sorted(slots), key=standing.get, reverse=True), slots)
    instances = sorted(instances_in(shared))
    taken += [name for name, rows in imported.items() if name not in slots and set(instances) <= set(rows)]

    of_taken = sorted((run for run in runs if run.solver in taken), key=lambda run: run.seed)
    counted = [run for run in of_taken if (run.instance, run.seed) in shared]
    covered = {run.instance for run in of_taken} | {one for name in taken for one in imported.get(name, ())}
    return Choice(
        instances,
        runs={
            solver: {one: [run for run in counted if (run.solver, run.instance) == (solver, one)] for one in instances}
            for solver in taken
            if solver not in imported
        },
        imported={name: {one: imported[name][one] for one in instances} for name in taken if name in imported},
        older_versions=[run for run in asked if run not in latest],
        repeats=[run for run in latest if run not in runs],
        unshared=[run for run in of_taken if run not in counted],
        instances_left_out=covered - set(instances),
        solvers_left_out={*slots, *imported} - set(taken),
    )
