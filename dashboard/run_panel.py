"""One run on the Instance page: its drawn solution, its files, its logs, and the commands that repeat it."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from dashboard import widgets
from dashboard.drawings import naming_of, pictures_of, stored_solution
from dashboard.scope import Scope
from harness.analysis.regression.findings import repeat_command
from harness.analysis.run_records import RunRecord, message_lines, record_of
from harness.errors import printable
from harness.formats.graphs.reading import Loaded
from harness.formats.graphs.writing import write_labels
from harness.formats.text.labels import Naming
from harness.problems.catalogue import PROBLEMS
from harness.problems.problem import Problem
from harness.store import details
from solvers.graph import Graph
from solvers.instance import Instance

_KEEP = "A file over 1 MB is stored only by `widthbench run --keep-large-solutions`."


def show(scope: Scope, run: Mapping[Any, Any]) -> None:
    record = record_of(scope.store, run)
    _solution(scope, run, record)
    _record(record, run["run_id"])


def _solution(scope: Scope, run: Mapping[Any, Any], record: RunRecord) -> None:
    files, problem = record.files, PROBLEMS.get(scope.problem)
    if run["status"] != "ok":
        st.info("This run has no valid solution.")
        message = "\n".join(map(printable, message_lines(run["message"], record.logs.get("stderr", ""))))
        st.text(f"{run['status']}: {message}" if message else run["status"])
    elif files.solution is None:
        st.info(f"This solution is not in the store. {_KEEP}")
    elif problem:
        pictures = scope.remember(("pictures", run["run_id"]), lambda: pictures_of(problem, files, run["n"]))
        for index, (figure, reading) in enumerate(pictures):
            widgets.drawing(figure, f"solution-{index + 1}", reading)
        if not pictures:
            st.info(f"Drawing this takes the graph, which is not in the store. {_KEEP}")
    with st.container(horizontal=True):
        if files.solution is not None:
            ending = problem.solution_ending if problem else ".txt"
            widgets.download("Solution", f"{run['instance']}_{run['solver']}{ending}", files.solution)
        if problem and not (naming := naming_of(files, run["n"])).is_by_number:
            _labelled_downloads(problem, files, run, naming)
        if files.certificate is not None and problem and problem.certificates:
            widgets.download("Certificate", run["instance"] + problem.certificates.ending, files.certificate)
        if files.instance is not None:
            widgets.download("Instance", run["instance"] + (problem.instance_ending if problem else ""), files.instance)
    st.caption("This command repeats the run, in the folder where it was made.")
    widgets.command(repeat_command(run))


def _record(record: RunRecord, run_id: int) -> None:
    if record.command:
        st.caption("This one repeats it outside the harness.")
        widgets.command(record.command)
    widgets.notes([record.caveat])
    if record.metrics:
        widgets.heading("Metrics")
        st.text("  ·  ".join(f"{printable(name)}: {value:,.12g}" for name, value in record.metrics.items()))
    if record.logs:
        widgets.heading("Logs")
    for place, (name, log) in zip(st.columns(len(record.logs) or 1), record.logs.items(), strict=False):
        lines = [printable(line.expandtabs()) for line in log.splitlines()]
        place.caption(name)
        # The key makes a new box for each run, which starts at its end wherever the last one was scrolled to.
        key = f"{name}-{run_id}"
        box = place.container(height=300, border=False, autoscroll=True, key=key) if len(lines) > 12 else place
        box.code("\n".join(lines), language=None, wrap_lines=True)


def _labelled_downloads(problem: Problem, files: details.Files, run: Mapping[Any, Any], naming: Naming) -> None:
    """Offer files in the instance's own labels, since the standard files number the vertices from 1."""

    def solution() -> str:
        assert problem.named
        return problem.named.write(stored_solution(problem, files, run["n"]), naming).decode()

    if files.solution is not None:
        widgets.download("Solution in your labels", f"{run['instance']}_{run['solver']}.csv", solution)
    labels = Loaded(Instance(Graph(run["n"])), naming)
    widgets.download("Labels", f"{run['instance']}.labels.csv", lambda: write_labels(labels).decode())
