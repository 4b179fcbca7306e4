"""Results from one version of the code to the next, and the verdict of `widthbench regress` on any two labels."""

import shlex
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from dashboard import address, page, widgets
from dashboard.scope import Scope
from harness.analysis import headlines
from harness.analysis.history import History, history, marks_of, with_a_history
from harness.analysis.overview import MOST_RUNS_JUDGED_UNASKED, judge_labels, latest_labels
from harness.analysis.regression.findings import HEADLINES, Report
from harness.analysis.run_records import other_run_command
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
_MOST_CASES = 5


def show(scope: Scope) -> None:
    starts = (
        scope.runs[~scope.runs["reported"]]
        .groupby("label")["batch_started_at"]
        .agg(["min", "size"])
        .sort_values("min", kind="stable")
    )
    if len(starts) < 2:
        st.info("These runs have only one label. After a change, run them under another, and this page compares them.")
        widgets.command(other_run_command(scope.store, scope.runs["run_id"].max(), "--label=after"))
        return
    only_worse = _verdict(scope, starts["size"])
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
            placeholder="All with a history",
        )
    solvers = solvers or scope.remember(("with a history", by), lambda: with_a_history(scope.runs, by))
    runs = scope.runs[scope.runs["solver"].isin(solvers)] if solvers else scope.runs
    past = scope.remember(("history", by, solvers), lambda: history(runs, by))
    figure = history_chart(past, measure, by, scope.looks) if past.table[measure].notna().any() else None
    widgets.chart(figure, "history", f"{column(measure).meaning} {READING}", "No run solved or timed out.")
    widgets.notes(past.notes)
    _changes(past, only_worse)


def _changes(past: History, only_worse: bool) -> None:
    """Marked ones first, and then the newest."""
    steps = past.table.dropna(subset="previous")
    if steps.empty:
        st.info("No solver has run on the same instances in two of these versions.")
        return
    if only_worse and (steps := steps[(steps[["score_mark", "proof_mark", "time_mark"]] < 0).any(axis=1)]).empty:
        st.info("No step of this history is marked as worse.")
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


def _verdict(scope: Scope, sizes: pd.Series) -> bool:
    """On the whole problem or suite, like the command: the sidebar's other filters do not narrow it.

    Returns whether only what got worse is wanted.
    """
    top, labels = st.container(), sizes.index[::-1].tolist()
    latest = scope.remember("latest labels", lambda: latest_labels(scope.runs)) or labels[1::-1]
    left, right, last = st.columns([2, 2, 1.4], vertical_alignment="bottom")
    with last:
        only_worse = address.switch("Only what got worse", "worse", False)
    with left:
        baseline = address.choice("Baseline", "baseline", labels, latest[0])
    with right:
        candidate = address.choice("Candidate", "candidate", labels, latest[1])
    if baseline == candidate:
        st.info("Choose two different labels.")
        return only_worse
    options = {"baseline": baseline, "candidate": candidate, "problem": scope.problem, "suite": scope.suite}
    words = [f"--{key}={value}" for key, value in (options | {"db": scope.store}).items() if value is not None]
    count = int(sizes[baseline] + sizes[candidate])
    if count > MOST_RUNS_JUDGED_UNASKED and st.session_state.get("judged") != (scope.key, words):
        st.info(f"These labels have {count:,} runs, which take a while to judge one by one.")
        st.button("Judge them", on_click=st.session_state.update, kwargs={"judged": (scope.key, words)})
    else:
        with st.spinner("Judging"):
            judge = partial(judge_labels, scope.store, scope.problem, scope.suite, baseline, candidate)
            report = scope.remember(("verdict", baseline, candidate), judge)
        with top:
            widgets.lead(headlines.of_report(report))
        _report(report, only_worse)
    st.caption("This command gives the same verdict. It covers all limits and instances, whatever the filters.")
    widgets.command(shlex.join(["widthbench", "regress", *words]))
    return only_worse


def _report(report: Report, only_worse: bool) -> None:
    _BOXES[report.verdict](f"**{HEADLINES[report.verdict]}**")
    widgets.notes([report.tally, *report.notes])
    findings = [
        finding
        for finding in report.findings
        if finding.verdict == "regression" or not (only_worse or finding.verdict == "unchanged")
    ]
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
        if (
            st.query_params.get("finding", f"{findings[0].solver} {findings[0].aspect}")
            == f"{finding.solver} {finding.aspect}"
        ):
            with st.container(border=True):
                st.text(f"{finding.solver}, {finding.aspect}: {finding.summary}")
                for case in finding.cases[:_MOST_CASES]:
                    st.text(f"{case.instance}, seed {case.seed}: {case.change}")
                    widgets.command(case.command)
                if len(finding.cases) > _MOST_CASES:
                    st.caption(f"And {len(finding.cases) - _MOST_CASES:,} more, which `--format json` lists.")


if __name__ == "__main__":
    page.show("Regressions", show, by_label=False)
