"""One instance: its features, what each solver made of it, and a look inside one answer."""

import pandas as pd
import streamlit as st

from dashboard import address, page, run_panel, widgets
from dashboard.scope import Scope
from harness.analysis import caveats, headlines
from harness.analysis.features import is_numeric, number_text
from harness.analysis.figures.standings import most_telling_instance
from harness.analysis.run_records import scale_note
from harness.display.charts.traces import READING, trace_chart
from harness.display.columns import column
from harness.display.tables import Table, shown_runs
from harness.store import details

_FIRST_FEATURES = ("n", "m", "density", "width")


def show(scope: Scope) -> None:
    names = scope.instance_names
    top, is_named = st.container(), st.query_params.get("instance") in set(names)
    default = None if is_named else names[most_telling_instance(scope.board())]
    name = address.choice("Instance", "instance", names.tolist(), default, resets=lambda key: key == "run")
    number = names.index[names == name][0]
    _features(scope, number)

    with details.at_once(scope.store):
        runs = _runs(scope, number)
        files = [details.files(scope.store, run_id) for run_id in runs.loc[~runs["reported"], "run_id"].tolist()[:1]]
    if runs.empty:
        st.info("Only older versions of the solvers ran on this instance. Choose their label in the sidebar.")
        return
    widgets.lead(headlines.of_instance(runs[runs["current"]], scope.pool.maximise), top)
    widgets.notes(map(scale_note, files))
    widgets.heading("Results")
    if (runs["status"] == "invalid").any() or runs["refuted"].any():
        st.error("**Some of these answers are invalid, or their claims are refuted.**", icon=":material/error:")
    title = f"{name}, of {scope.problem}: {scope.pool.limits}" + (f"; label {scope.label}" if scope.label else "")
    columns = ["solver", "seed", "status", "value", "bound", "proof", "solve_s", "peak_mb"]
    columns += ["label"] if runs["label"].nunique() > 1 else []
    columns += ["message"] if runs["message"].notna().any() else []
    keys = [str(run_id) for run_id in runs["run_id"]]
    table = Table.of(f"Results on {title}.", shown_runs(runs), *columns)
    widgets.table(table, "results", lambda row: address.change({"run": keys[row]}), "its solution, below")
    doubts, remedies = caveats.of_disturbances(scope.store, runs)
    widgets.caveats([*caveats.of_starting(runs), *doubts], remedies)

    widgets.heading("Solution")
    by_key = dict(zip(keys, runs.to_dict("records"), strict=True))
    titles = {key: one["solver"] + ("" if one["reported"] else f", seed {one['seed']}") for key, one in by_key.items()}
    drawable = next((key for key, run in by_key.items() if not run["reported"]), keys[0])
    key = address.choice("Run", "run", keys, drawable, format_func=titles.get)
    if by_key[key]["reported"]:
        st.info("This result is reported: it was imported, and has neither a solution nor logs.")
    else:
        run_panel.show(scope, by_key[key])

    widgets.heading("Progress")
    plot = trace_chart(scope.store, runs, scope.looks)
    widgets.chart(plot, "traces", title, READING, "No run found a valid solution, so there is no trace to draw.")


def _features(scope: Scope, number: int) -> None:
    instance, features = scope.pool.instances.loc[number], scope.pool.features.loc[[number]].dropna(axis="columns")
    texts = {str(name): number_text(own.iloc[0]) if is_numeric(own) else own.iloc[0] for name, own in features.items()}
    texts |= {name: number_text(instance[name]) for name in ("best", "known") if pd.notna(instance[name])}
    with st.container(horizontal=True):
        for name in filter(texts.__contains__, (*_FIRST_FEATURES, "best", "known")):
            st.metric(column(name).heading, texts.pop(name), help=column(name).meaning or None)
    if texts["class"] == texts["family"]:
        del texts["class"]
    if pd.notna(instance["known"]):
        texts["known_source"] = f"{instance['known_source'] or 'not given'} ({instance['known_kind']})"
    widgets.notes(["  ·  ".join(f"{column(name).heading}: {text}" for name, text in texts.items())])


def _runs(scope: Scope, number: int) -> pd.DataFrame:
    """Return the runs that count for each solver, and the one that the URL names, the best first."""
    runs = scope.pool.runs_on(number).rename(columns={"message": "remark"}).drop(columns="arguments")
    is_asked = runs["run_id"].astype("str") == st.query_params.get("run")
    runs = runs[runs["current"] | is_asked]
    runs = runs.join(details.particulars(scope.store, runs["run_id"]), on="run_id")
    runs = runs.assign(message=runs["message"].astype(object).fillna(runs["remark"].astype(object)))
    order = {"value": not scope.pool.maximise, "optimal": False, "solve_s": True}
    runs = runs.assign(problem=scope.problem, n=scope.pool.instances["n"][number])
    return runs.sort_values(list(order), ascending=list(order.values()))


if __name__ == "__main__":
    page.show("Instance", show)
