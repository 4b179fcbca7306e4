"""Results from one version of the code to the next, and the verdict of `widthbench regress` on any two labels."""

import shlex

import numpy as np
import pandas as pd
import streamlit as st

from dashboard import address, page, widgets
from dashboard.scope import Scope
from harness.analysis.history import History, history, marks_of
from harness.analysis.regression.findings import HEADLINES, Report
from harness.analysis.regression.verdicts import Rules, compare
from harness.display.charts.history import READING, history_chart
from harness.display.columns import Column, column
from harness.display.tables import Table
from harness.store import queries

_MEASURES = {"score": "Score", "median_s": "Time", "optimal_share": "Proofs"}
_BOXES = {
    "regression": st.error,
    "could not judge": st.error,
    "inconclusive": st.warning,
    "improvement": st.success,
    "unchanged": st.success,
}
_MOST_RUNS_UNASKED = 20_000
_MOST_CASES = 10


def show(scope: Scope) -> None:
    starts = (
        scope.runs[~scope.runs["reported"]]
        .groupby("label")["batch_started_at"]
        .agg(["min", "size"])
        .sort_values("min", kind="stable")
    )
    if len(starts) < 2:
        st.info("These runs have only one label. Run the suite again under another, and this page will compare them.")
        return
    _verdict(scope, starts["size"])
    widgets.heading("History")
    left, middle, right = st.columns([1, 1, 3])
    with left:
        by = address.choice("By", "by", ["label", "commit"], format_func=str.capitalize)
    with middle:
        measure = address.choice("Show", "show", list(_MEASURES), format_func=_MEASURES.get)
    with right:
        solvers = address.several(
            "Solvers",
            "solvers",
            [one for one in scope.solvers if not one.endswith(queries.REPORTED)],
            placeholder="All",
        )
    runs = scope.runs[scope.runs["solver"].isin(solvers)] if solvers else scope.runs
    past = scope.remember(("history", by, solvers), lambda: history(runs, by))
    figure = history_chart(past, measure, by, scope.looks) if past.table[measure].notna().any() else None
    widgets.chart(figure, "history", f"{column(measure).meaning} {READING}", "No run solved or timed out.")
    widgets.notes(past.notes)
    _changes(past)


def _changes(past: History) -> None:
    """Marked ones first, and then the newest."""
    steps = past.table.dropna(subset="previous")
    if steps.empty:
        st.info("No solver has run on the same instances in two of these versions.")
        return
    words = marks_of(steps)
    steps = steps.assign(
        mark=words,
        code=np.where(steps["code_changed"], "changed", ""),
        order=steps["version"].map(past.versions.index) + len(past.versions) * np.array(list(map(bool, words))),
    ).sort_values("order", ascending=False, kind="stable")
    own = {
        "previous": Column("From"),
        "version": Column("To"),
        "code": Column("Code", "Whether the solver's own files changed."),
        "mark": Column("Mark", "As in the chart."),
    }
    names = ("solver", "previous", "version", "mark", "code", "score_change", "better", "worse", "time_ratio")
    widgets.table(
        Table.of("Changes from one version to the next.", steps, *names, **own),
        "changes",
        lambda row: address.change({"baseline": steps["baseline"].iloc[row], "candidate": steps["label"].iloc[row]}),
        "the verdict on its two labels, at the top",
    )


def _verdict(scope: Scope, sizes: pd.Series) -> None:
    """On the whole problem or suite, like the command: the sidebar's other filters do not narrow it."""
    labels = sizes.index[::-1].tolist()
    left, right = st.columns(2)
    with left:
        baseline = address.choice("Baseline", "baseline", labels, labels[1])
    with right:
        candidate = address.choice("Candidate", "candidate", labels)
    if baseline == candidate:
        st.info("Choose two different labels.")
        return
    options = {"baseline": baseline, "candidate": candidate, "problem": scope.problem, "suite": scope.suite}
    words = [f"--{key}={value}" for key, value in (options | {"db": scope.store}).items() if value is not None]
    count = int(sizes[baseline] + sizes[candidate])
    if count > _MOST_RUNS_UNASKED and st.session_state.get("judged") != (scope.key, words):
        st.info(f"These labels have {count:,} runs, which take a while to judge one by one.")
        st.button("Judge them", on_click=st.session_state.update, kwargs={"judged": (scope.key, words)})
    else:

        def judge() -> Report:
            old, new = (
                queries.measurements(scope.store, scope.problem, scope.suite, one) for one in (baseline, candidate)
            )
            return compare(old, new, (baseline, candidate), Rules())

        with st.spinner("Judging"):
            _report(scope.remember(("verdict", baseline, candidate), judge))
    st.caption("This command gives the same verdict. It covers all limits and instances, whatever the filters.")
    widgets.command(shlex.join(["widthbench", "regress", *words]))


def _report(report: Report) -> None:
    _BOXES[report.verdict](f"**{HEADLINES[report.verdict]}**")
    widgets.notes([report.tally, report.headline.removeprefix(f"{HEADLINES[report.verdict]}: "), *report.notes])
    findings = [finding for finding in report.findings if finding.verdict != "unchanged"]
    if not findings:
        return
    rows = pd.DataFrame(vars(finding) for finding in findings)
    own = {"verdict": Column("Verdict"), "aspect": Column("In"), "summary": Column("Finding")}
    widgets.table(
        Table.of(report.headline, rows, "verdict", "solver", **own),
        "findings",
        lambda row: address.change({"finding": f"{findings[row].solver} {findings[row].aspect}"}),
        "its runs, and the commands that repeat them",
    )
    for finding in findings:
        if st.query_params.get("finding") == f"{finding.solver} {finding.aspect}":
            with st.container(border=True):
                st.text(f"{finding.solver}, {finding.aspect}: {finding.summary}")
                for case in finding.cases[:_MOST_CASES]:
                    st.text(f"{case.instance}, seed {case.seed}: {case.change}")
                    widgets.command(case.command)
                if len(finding.cases) > _MOST_CASES:
                    st.caption(f"And {len(finding.cases) - _MOST_CASES:,} more, which `--format json` lists.")


if __name__ == "__main__":
    page.show("Regressions", show, by_label=False)
