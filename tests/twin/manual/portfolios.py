"""The virtual best solver, and how the solvers stand to the known values."""

from tests.twin.manual.chance import level, mean
from tests.twin.manual.values import best_of, is_better, is_refuted, known_value, worst_of


def best_on_each(board, solvers, figure, best=max):
    return [best(board.cell(solver, instance, figure) for solver in solvers) for instance in board.instances]


def virtual_best_score(board):
    return mean(best_on_each(board, board.checked, "score"))


def contribution(board, solver):
    """What the virtual best would lose without the solver. It takes two checked solvers to have one."""
    others = [other for other in board.checked if other != solver]
    if solver not in board.checked or not others:
        return None

    def losses(figure, best=max):
        sides = (best_on_each(board, solvers, figure, best) for solvers in (board.checked, others))
        return [abs(whole - rest) for whole, rest in zip(*sides, strict=True)]

    return {
        "only_best": sum(level(loss) > 0 for loss in losses("score")),
        "points_added": mean(losses("score")),
        "proofs_added": sum(losses("proved")),
        "par2_saved_s": mean(losses("par2_s", min)),
    }


def best_checked(board, instance):
    values = [outcome.value for solver in board.checked for outcome in board.cells[solver][instance]]
    return best_of(instance, [value for value in values if value is not None])


def records(board):
    """The instances with a known value, those on which it is beaten, and those on which it is matched."""
    known = {one: value for one in board.instances if (value := known_value(board.pool.store, one)) is not None}
    found = {one: value for one in known if (value := best_checked(board, one)) is not None}
    beaten = [one for one in found if is_better(one, found[one], known[one])]
    return list(known), beaten, [one for one in found if found[one] == known[one]]


def proved_instances(board):
    """Those that some checked run proves."""
    return [one for one in board.instances if any(board.cell(solver, one, "proved") for solver in board.checked)]


def open_gap(board, instance):
    """The best checked value and the tightest bound that is not refuted, if there are both and they differ."""
    runs = [run for solver in board.checked for run in board.choice.runs[solver][instance]]
    bounds = [
        run.bound for run in runs if run.bound is not None and not is_refuted(board.pool.store, instance, run.bound)
    ]
    value = best_checked(board, instance)
    if value is None or not bounds or value == worst_of(instance, bounds):
        return None
    return value, worst_of(instance, bounds)
