"""A measure over a group of instances, as in `plot trend` and on the Parameters page."""

from tests.twin.manual.boards import finite
from tests.twin.manual.chance import level, mean
from tests.twin.manual.duels import metric_on


def settings_of(solver):
    return dict(setting.split("=") for setting in solver.partition(":")[2].split(",") if "=" in setting)


def measure(board, solver, name):
    """Shares are in percent. None is a mean that is not known."""
    if name == "median_s":
        return finite(board.median_s(solver))
    numbers = [_on_instance(board, solver, instance, name) for instance in board.instances]
    return None if None in numbers else mean(numbers)


def _on_instance(board, solver, instance, name):
    own, value = board.cells[solver][instance], board.cell(solver, instance, "value")
    if name == "score":
        return board.cell(solver, instance, "score")
    if name == "optimal_share":
        return 100 * board.cell(solver, instance, "proved")
    if name == "value":
        return value
    if name == "value_share":
        return None if value is None else 100 * value / instance.features["n"]
    if name == "peak_mb":
        peaks = [outcome.peak_mb for outcome in own]
        return None if value is None or None in peaks else max(peaks)
    if name in ("improved_share", "equal_share"):
        rivals = [other for other in board.solvers if other.partition(":")[0] != solver.partition(":")[0]]
        if not rivals:
            return None
        lead = level(board.cell(solver, instance, "score") - max(board.cell(one, instance, "score") for one in rivals))
        return 100 * (lead > 0 if name == "improved_share" else lead == 0 and value is not None)
    return metric_on(board, solver, instance, name.removeprefix("metric."))
