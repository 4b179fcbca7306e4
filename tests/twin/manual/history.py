"""A solver from one version to the next: the section Finding the commit of docs/regression.md."""

from dataclasses import dataclass
from itertools import pairwise

from tests.twin.manual.boards import Board, board_of
from tests.twin.manual.chance import is_significant, level, mean
from tests.twin.manual.choice import Choice, instances_in, latest_versions, take, without_repeats
from tests.twin.manual.duels import time_ratio
from tests.twin.manual.values import best_of, best_value, score_of


@dataclass(frozen=True)
class Row:
    """`board` has the rows in place of solvers. `step` has just "before" and "after", on all that those two share."""

    solver: str
    version: str
    board: Board
    previous: str | None
    step: Board | None


def usual_kind(pool):
    return "commit" if len({run.commit for run in pool.runs}) > 1 else "label"


def versions(pool, by):
    """The runs under each label or commit, oldest first."""
    found = {}
    for run in pool.runs:
        found.setdefault(getattr(run, by), []).append(run)

    def age(name):
        place = (found[name][0].commit_rank or 0, name.endswith(" with edits")) if by == "commit" else ()
        return place, min(run.started_at for run in found[name])

    return {name: found[name] for name in sorted(found, key=age)}


def runs_of_row(pool, own):
    """By instance and seed. Where the row lacks a run, it takes the newest that the same code made elsewhere."""
    own = without_repeats(latest_versions(own))
    same_code = [run for run in pool.runs if (run.solver, run.version) == (own[0].solver, own[0].version)]
    return {(run.instance, run.seed): run for run in [*without_repeats(same_code), *own]}


def history(pool, solver, by):
    under = {name: [run for run in runs if run.solver == solver] for name, runs in versions(pool, by).items()}
    rows = {name: runs_of_row(pool, own) for name, own in under.items() if own}
    if not rows:
        return []
    newest_first = list(rows)[::-1]
    order = sorted(newest_first, key=lambda name: (-len(instances_in(rows[name])), -len(rows[name])))
    taken, _ = take(order, {name: set(runs) for name, runs in rows.items()})
    rows = {name: runs for name, runs in rows.items() if name in taken}
    board = _side_by_side(pool, rows)
    return [Row(solver, next(iter(rows)), board, None, None)] + [
        Row(solver, after, board, before, _side_by_side(pool, {"before": rows[before], "after": rows[after]}))
        for before, after in pairwise(rows)
    ]


def _side_by_side(pool, rows):
    shared = sorted(set.intersection(*map(set, rows.values())))
    instances = sorted(instances_in(shared))
    runs = {
        name: {instance: [own[slot] for slot in shared if slot[0] == instance] for instance in instances}
        for name, own in rows.items()
    }
    return board_of(pool, Choice(instances, runs, imported={}))


def gains(step):
    """In score. Where the best value is 0, each run is measured against the better of its pair."""
    found = []
    for instance in step.instances:
        moved = []
        for before, after in zip(step.cells["before"][instance], step.cells["after"][instance], strict=True):
            best = best_value(step.pool.store, instance)
            if best == 0 and not instance.maximise:
                best = best_of(instance, [one.value for one in (before, after) if not one.failed])
            moved.append(score_of(instance, after.value, best) - score_of(instance, before.value, best))
        found.append(level(mean(moved)))
    return found


def changes(step, figure):
    return [level(step.cell("after", one, figure) - step.cell("before", one, figure)) for one in step.instances]


def runs_in(step):
    return [outcome.source for side in step.solvers for outcome in step.outcomes(side)]


def has_new_code(step):
    return len({run.version for run in runs_in(step)}) > 1


def _is_certain(step, instance):
    return all(run.repeatable and not run.cut_short for run in runs_in(step.on([instance])))


def marks(step, moved, words, least):
    """The marks that the manual allows for the score or the proofs. `words` are for a gain and for a loss."""
    if not any(moved):
        return {""}
    certain = [change for instance, change in zip(step.instances, moved, strict=True) if _is_certain(step, instance)]
    word, certain_word = (words[0] if level(sum(one)) > 0 else words[1] for one in (moved, certain))
    is_real = True if any(certain) and certain_word == word and has_new_code(step) else is_significant(moved)
    unsure = f"perhaps {word}" if any(certain) or level(abs(mean(moved))) >= least else ""
    return {True: {word}, False: {unsure}, None: {word, unsure}}[is_real]


def value_marks(step):
    return marks(step, gains(step), ("better", "worse"), 1)


def proof_marks(step):
    return marks(step, changes(step, "proved"), ("more proofs", "fewer proofs"), 0.05)


def time_marks(step):
    """How much noise can explain is not modelled, so a change of 12% with new code may be sure or not."""
    pairs = list(zip(step.by_instance("before", "seconds"), step.by_instance("after", "seconds"), strict=True))
    timed = [instance for instance, pair in zip(step.instances, pairs, strict=True) if max(pair) >= 0.005]
    ratio = time_ratio(step.on(timed) if timed else step, "after", "before")["value"]
    word = "slower" if ratio > 1 else "quicker"
    if not timed:
        return {f"perhaps {word}" if max(ratio, 1 / ratio) >= 2 else ""}
    if max(ratio, 1 / ratio) >= 1.12:
        return {word, f"perhaps {word}"} if has_new_code(step) else {f"perhaps {word}"}
    if any(after >= 2 * before and after - before >= 0.1 for before, after in pairs):
        return {"perhaps slower"}
    before, after = step.median_s("before"), step.median_s("after")
    if max(before, after) >= max(0.005, 1.12 * min(before, after)):
        return {"perhaps slower" if after > before else "perhaps quicker"}
    return {""}
