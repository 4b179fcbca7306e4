"""The charts for which `widthbench plot` takes a measure, an axis or an instance by its name."""

from harness.analysis.comparable import Pool
from harness.analysis.figures.history import MARKS, history, usual_versions, with_a_history
from harness.analysis.figures.metrics import METRIC
from harness.analysis.figures.parameters import Axis, settings_of, trend
from harness.analysis.figures.standings import most_telling_instance
from harness.display.charts.catalogue import Subject
from harness.display.charts.frame import Plot
from harness.display.charts.history import history_chart
from harness.display.charts.traces import trace_chart
from harness.display.charts.trends import trend_chart
from harness.display.looks import looks_of
from harness.display.text.terminal import remedy_lines
from harness.errors import UsageError
from solvers.specs import unknown


def history_plot(pool: Pool, solvers: list[str], measure: str) -> tuple[Plot | None, str, list[str]]:
    """Return the plot, its title, and remarks for the user."""
    if measure not in MARKS:
        raise unknown("measure", measure, MARKS)
    past = history(pool, by := usual_versions(pool), solvers or with_a_history(pool, by))
    drawn = history_chart(past, measure, looks_of(pool.arrivals)) if len(past.table) else None
    return drawn, past.title, [*past.notes, *remedy_lines(past.remedies)]


def trace_plot(subject: Subject, instance: str | None) -> tuple[Plot | None, str]:
    board, names = subject.board, subject.board.instances["instance"]
    if instance and instance not in set(names):
        raise UsageError(f"these runs have no instance {instance!r}")
    number = names.index[names == instance][0] if instance else most_telling_instance(board)
    runs = board.runs[board.runs["instance_number"] == number].sort_values("score", ascending=False, kind="stable")
    return trace_chart(board.pool.store, runs, subject.looks), f"{names[number]}, of {board.title}"


def trend_plot(subject: Subject, against: str, show: str) -> Plot | None:
    board = subject.board
    features, keys = board.pool.features, {key for spec in board.cells.solvers for key in settings_of(spec)}
    if against not in (*keys, *features):
        raise unknown("parameter or feature", against, [*sorted(keys), *features.columns])
    table = trend(board, axis := Axis(against, against in keys), with_metrics=True)
    numeric = [name for name in table.columns[::-1] if table[name].dtype.kind == "f" and name != "x"]
    measures = {name.removeprefix(METRIC): name for name in numeric}
    if show not in measures:
        raise unknown("measure", show, measures)
    return trend_chart(board, table, axis, measures[show], None, subject.looks)
