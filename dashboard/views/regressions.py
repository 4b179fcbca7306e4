"""Results from one version of the code to the next, and the verdict of `widthbench regress` on any two labels."""

import shlex
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import address, page, widgets
from dashboard.scope import Scope, limits_key, names_of
from harness.analysis import headlines
from harness.analysis.comparable import By
from harness.analysis.figures.history import MARKS, History, history, usual_versions, with_a_history
from harness.analysis.overview import MOST_RUNS_JUDGED_UNASKED, judge_labels, label_sizes, latest_labels
from harness.analysis.regression.findings import HEADLINES, Case, Finding, Report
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
_COUNTS = (
    "The verdict above counts runs, one for each seed, and lists a run that failed under 'runs' and not under "
    "'values'. This table counts instances, with their seeds averaged and within the sidebar's filters."
)


def show(scope: Scope) -> None:
    if len(label_sizes(scope.pool)) < 2:
        st.info("These runs have only one label. After a change, run them under another, and this page compares them.")
        widgets.command(next(scope.commands("--label=after"), "widthbench run SUITE --label=after"))
        return
    top, verdict = st.container(), st.container()
    widgets.heading("History")
    left, middle, right = st.columns([1, 1, 3])
    with left:
        by = address.choice("By", "by", ["label", "commit"], usual_versions(scope.pool), format_func=str.capitalize)
    with middle:
        measure = address.choice("Show", "show", list(_MEASURES), format_func=_MEASURES.get)
    with right:
        checked = scope.pool.kinds.loc[~scope.pool.kinds["reported"], "solver"].drop_duplicates().sort_values()
        solvers = address.several("Solvers", "solvers", checked.tolist(), placeholder="All with a history")
    solvers = solvers or with_a_history(scope.pool, by)
    past = scope.remember(("history", by, solvers), lambda: history(scope.pool, by, solvers))
    with verdict:
        only_worse, report = _verdict(scope, by)
    _lead(top, past, report)
    plot = history_chart(past, measure, scope.looks) if len(past.table) else None
    widgets.chart(plot, "history", past.title, f"{column(measure).meaning} {READING}", "No solver has a history here.")
    widgets.caveats(past.notes, past.remedies)
    if plot:
        _changes(past, only_worse)


def _lead(top: DeltaGenerator, past: History, report: Report | None) -> None:
    """Write the page's headline. Unless the user chose the labels, a step for the worse comes first, however old."""
    sentences = [headlines.of_report(report)] if report else []
    if not {"baseline", "candidate"} & set(st.query_params) and not (report and report.verdict == "regression"):
        sentences.insert(0, headlines.of_history(past))
    if sentence := " ".join(sentences).strip():
        widgets.lead(sentence, top)


def _changes(past: History, only_worse: bool) -> None:
    """List the steps from version to version, with the sure changes first, and then the newest."""
    steps = past.table.dropna(subset="previous")
    if steps.empty:
        st.info("No solver has run on the same instances and seeds in two of these versions.")
        return
    if only_worse and (steps := steps[(steps[list(MARKS.values())] < 0).any(axis=1)]).empty:
        st.info("No step of this history is marked as worse.")
        return
    steps = steps.assign(
        code=np.where(steps["code_changed"], "changed", ""),
        weight=steps[list(MARKS.values())].abs().max(axis=1),
        order=steps["version"].map(past.versions.index),
    ).sort_values(["weight", "order"], ascending=False, kind="stable")
    own = {
        "previous": Column("From"),
        "version": Column("To"),
        "code": Column("Code", "Whether the solver's own files changed."),
    }
    names = ("solver", "previous", "version", "step", "code", "score_change", "better", "worse", "time_ratio")
    table = Table.of(f"Changes from one {past.by} to the next. {past.title}.", steps, *names, **own)
    widgets.table(
        replace(table, remarks=past.notes),
        "changes",
        lambda row: address.change({"baseline": steps["baseline"].iloc[row], "candidate": steps["label"].iloc[row]}),
        "the verdict on its two labels, at the top",
    )
    st.caption(_COUNTS)


def _verdict(scope: Scope, by: By) -> tuple[bool, Report | None]:
    """Judge two labels on the whole problem or suite, as the command does, whatever the sidebar's other filters.

    Return whether the user wants only what got worse, and the report if there is one.
    """
    sizes, report = label_sizes(scope.pool, by), None
    labels = sizes.index[::-1].tolist()
    latest = scope.remember(("latest labels", by), lambda: latest_labels(scope.pool, by))
    left, right, last = st.columns([2, 2, 1.4], vertical_alignment="bottom")
    with last:
        only_worse = address.switch("Only what got worse", "worse", False)
    with left:
        baseline = address.choice("Baseline", "baseline", labels, (latest or labels[1::-1])[0])
    with right:
        candidate = address.choice("Candidate", "candidate", labels, (latest or labels[1::-1])[1])
    if baseline == candidate:
        st.info("Choose two different labels.")
        return only_worse, None
    options = {"baseline": baseline, "candidate": candidate, "problem": scope.problem, "suite": scope.suite}
    words = [f"--{key}={value}" for key, value in (options | {"db": scope.store}).items() if value is not None]
    count, doubt = int(sizes[baseline] + sizes[candidate]), ""
    if count > MOST_RUNS_JUDGED_UNASKED:
        doubt = f"These labels have {count:,} runs, which take a while to judge one by one."
    if candidate in scope.remember("unfinished", lambda: queries.unfinished_labels(scope.store)):
        doubt = "The candidate has not made all its runs, and those that it lacks would count as a regression."
    if doubt and st.session_state.get("judged") != (scope.key, words):
        st.info(doubt)
        st.button("Judge them", on_click=st.session_state.update, kwargs={"judged": (scope.key, words)})
    else:
        with st.spinner("Judging"):
            judge = partial(judge_labels, scope.pool, scope.suite, baseline, candidate)
            report = scope.remember(("verdict", baseline, candidate), judge)
        _report(scope, report, only_worse)
    st.caption("This command gives the same verdict. It covers all limits and instances, whatever the filters.")
    widgets.command(shlex.join(["widthbench", "regress", *words]))
    return only_worse, report


def _report(scope: Scope, report: Report, only_worse: bool) -> None:
    _BOXES[report.verdict](f"**{HEADLINES[report.verdict]}**")
    widgets.notes([report.tally, *report.notes])
    shown_verdicts = {"regression"} if only_worse else HEADLINES.keys() - {"unchanged"}
    findings = [finding for finding in report.findings if finding.verdict in shown_verdicts]
    if not findings:
        return
    rows, keys = pd.DataFrame(map(vars, findings)), [f"{finding.solver} {finding.aspect}" for finding in findings]
    own = {"verdict": Column("Verdict"), "aspect": Column("In"), "summary": Column("Finding")}
    table = Table.of(f"{scope.problem}: {report.headline}.", rows, "verdict", "solver", **own)
    widgets.table(table, "findings", lambda row: address.change({"finding": keys[row]}), "its runs")
    shown = asked if (asked := st.query_params.get("finding")) in keys else keys[0]
    for index, finding in enumerate(findings):
        if keys[index] == shown:
            with st.container(border=True):
                _cases(scope, report, finding, f"cases-{index}")


def _cases(scope: Scope, report: Report, finding: Finding, name: str) -> None:
    st.text(f"{finding.solver}, {finding.aspect}: {finding.summary}")
    if not finding.cases:
        return
    if not finding.is_strict and finding.aspect != "runs":
        st.caption(f"That is a mean over all its runs. Of those, these {len(finding.cases):,} are worse.")
    rows, caption = pd.DataFrame(map(vars, finding.cases)), f"{finding.title}. {report.headline}."
    table = Table.of(caption, rows, "instance", "seed", change=Column("Change"))
    widgets.table(table, name, lambda row: _visit(scope, report, finding.solver, finding.cases[row]), "that run")
    first = finding.cases[0]
    widgets.notes([f"To repeat the first, {first.instance}, seed {first.seed}: {first.change}"])
    widgets.command(first.command)


def _visit(scope: Scope, report: Report, solver: str, case: Case) -> None:
    """Open the candidate's run, or the baseline's if that is missing, even under other limits than those chosen."""
    for label in (report.candidate, report.baseline):
        for pool in sorted(scope.pools, key=lambda pool: limits_key(pool) != limits_key(scope.pool)):
            for number in pool.instances.index[pool.instances["instance"] == case.instance]:
                runs = pool.runs_on(number)
                is_meant = (runs["solver"] == solver) & (runs["seed"] == case.seed) & (runs["label"] == label)
                for run_id in runs.loc[is_meant, "run_id"]:
                    query = {"problem": pool.problem, "limits": limits_key(pool), "label": label, "run": str(run_id)}
                    address.go_to("instance", query | {"instance": names_of(pool.instances)[number]})


if __name__ == "__main__":
    page.show("Regressions", show, by_label=False)
