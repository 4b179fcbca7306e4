"""What a parameter buys, and how solvers fare on different kinds of instance."""

import shlex
from collections import Counter

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import address, page, widgets
from dashboard.presets import PARAMETER, PRESETS, RANKS, Preset
from dashboard.scope import Scope
from harness.analysis import headlines
from harness.analysis.features import is_numeric
from harness.analysis.figures.metrics import METRIC
from harness.analysis.figures.parameters import INSTANCE_MEASURES, MOST_POINTS, Axis, narrowed, settings_of, trend
from harness.analysis.figures.standings import mean_ranks
from harness.analysis.leaderboards import Leaderboard
from harness.display.charts import standings
from harness.display.charts.trends import trend_chart
from harness.display.columns import Column, column
from harness.display.tables import Table
from harness.store import details

_MEASURES = {
    "score": "Score",
    "value": "Value",
    "value_share": "Value per vertex",
    "median_s": "Time",
    "optimal_share": "Proofs",
    "improved_share": "Better than the others",
    "equal_share": "Equal to the best other",
    "peak_mb": "Memory",
    "width": "Width",
    "bags": "Bags",
}
_MEANINGS = {"value": "The checked value.", "peak_mb": "The most that any seed took on an instance."}
_KEYS = ("across", "show", "split", "solvers", "proved")
_MOST_SOLVERS = 8


def show(scope: Scope) -> None:
    top = st.container()
    offered = [key for key, preset in PRESETS.items() if preset.problem in (None, scope.problem)]
    key = address.choice(
        "A paper's figure",
        "preset",
        offered,
        nothing="None: choose for yourself below",
        format_func=lambda key: PRESETS[key].title,
        resets=_KEYS.__contains__,
    )
    if key == RANKS:
        _ranks(scope, top)
    else:
        _trends(scope, PRESETS.get(key), top)


def _trends(scope: Scope, preset: Preset | None, top: DeltaGenerator) -> None:
    uses = Counter(key for key, _ in {setting for spec in scope.pool.solvers for setting in settings_of(spec).items()})
    features = list(scope.pool.features.columns)
    axes = [*(PARAMETER + key for key in sorted(uses, key=lambda key: (-uses[key], key))), *features]
    wanted = preset or Preset("", (axes[0] if max(uses.values(), default=0) > 1 else "n",))
    left, middle, right = st.columns([3, 4, 2])
    with left:
        default = [one for one in wanted.across if one in axes]
        across = address.several("Against", "across", axes, default, format_func=_name)
    with middle:
        names = scope.remember("metrics", lambda: details.metric_names(scope.store, scope.problem))
        offered = [*_MEASURES, *(METRIC + name for name in names)]
        default = [one for one in wanted.measures if one in offered]
        measures = address.several("Show", "show", offered, default, format_func=_measure_name)
    with right:
        split = wanted.split if wanted.split in features else None
        split = address.choice("Split by", "split", features, split, nothing="Nothing", format_func=_name)
    default = preset.solvers_among(scope.pool.solvers) if preset else _with_parameter(scope, across)
    solvers = address.several("Solvers", "solvers", scope.pool.solvers, default, wrap=True)
    only_proved = address.switch("Only instances that all of them prove", "proved", wanted.only_proved)
    if preset:
        _say_what_lacks(scope, preset, axes)
    if not (across and measures and solvers):
        st.info("Choose what to show, against what, and for which solvers.")
        return

    if (board := narrowed(scope.board(solvers), only_proved, wanted.only_forests)) is None:
        kinds = {"is proved by all of these solvers": only_proved, "is a forest": wanted.only_forests}
        st.info(f"None of these instances {' and '.join(kind for kind in kinds if kinds[kind])}.")
        return
    widgets.preamble(board)
    widgets.caveats(board.notes, board.remedies)
    tables = {name: trend(board, _axis(name), split, bool(set(measures) - set(_MEASURES))) for name in across}
    tables = {name: table.reindex(columns=table.columns.union(measures, sort=False)) for name, table in tables.items()}
    by = split and _name(split).lower()
    widgets.lead(headlines.of_trend(tables[across[0]], _in_a_sentence(across[0]), measures, by), top)
    charts = [(name, measure) for name in across for measure in measures]
    is_wide = len(charts) == 1 or (split and not set(measures) <= set(INSTANCE_MEASURES))
    width = 1 if is_wide else 3 if len(charts) == 3 and len(solvers) <= _MOST_SOLVERS else 2
    places = [side for _ in range(0, len(charts), width) for side in st.columns(width, gap="medium")]
    for (name, measure), place in zip(charts, places, strict=False):
        with place:
            widgets.heading(_MEASURES.get(measure, "Metric") + (_by(name) if len(across) > 1 else ""))
            _chart(scope, board, tables[name], name, measure, split)
    for name, table in tables.items():
        if len(table):
            _figures(board, table, name, measures, split)


def _say_what_lacks(scope: Scope, preset: Preset, axes: list[str]) -> None:
    own_suite = shlex.join(["widthbench", "run", preset.suite, f"--db={scope.store}"])
    if not {name for name in preset.across if not _axis(name).is_parameter} <= set(axes):
        st.info("These instances lack a feature that the figure is about. This command makes runs that have it:")
        widgets.command(own_suite)
    elif lacking := preset.lacking(scope.pool.solvers):
        st.info(f"The figure also needs {', '.join(f'`{spec}`' for spec in lacking)}. To add that to these runs:")
        label = [f"--label={scope.label}"] if scope.label else []
        for command in list(scope.commands(*label, solvers=lacking)) or [own_suite]:
            widgets.command(command)


def _with_parameter(scope: Scope, across: list[str]) -> list[str]:
    """Choose the variants of the solvers that set a parameter on an axis, or else the leaders."""
    keys = {_axis(name).name for name in across if _axis(name).is_parameter}
    names = {spec.partition(":")[0] for spec in scope.pool.solvers if keys & set(settings_of(spec))}
    if names:
        return [spec for spec in scope.pool.solvers if spec.partition(":")[0] in names]
    leaders = set(scope.board().table["solver"].head(_MOST_SOLVERS))
    return [spec for spec in scope.pool.solvers if spec in leaders]


def _chart(scope: Scope, board: Leaderboard, table: pd.DataFrame, name: str, measure: str, split: str | None) -> None:
    across, otherwise = _axis(name), "No instance is left that has all of this."
    if len(table) and table["x"].isna().all():
        otherwise = "None of the chosen solvers sets that parameter."
    elif len(table) and table["failures"].all():
        otherwise = "Every point has a run that failed, and so no mean. The score counts such runs."
    reading = _MEANINGS.get(measure, column(measure).meaning)
    reading += "" if measure in ("score", "median_s") else " Averaged over instances."
    features = scope.pool.features
    if not across.is_parameter and is_numeric(features[name]) and features[name].nunique() > MOST_POINTS:
        reading += " A point may stand for a range of instances."
    plot = trend_chart(board, table, across, measure, split, scope.looks)
    widgets.chart(plot, f"{measure}-by-{name}", board.title, reading, otherwise)


def _figures(board: Leaderboard, table: pd.DataFrame, name: str, measures: list[str], split: str | None) -> None:
    own = {"x": Column(_name(name), form="%.12g")} | ({"group": Column(_name(split))} if split else {})
    for key in _MEANINGS:
        if key in measures:
            own[key] = column(key)._replace(meaning=_MEANINGS[key], form="%.2f")
    names = ["group"] if split else []
    names += ["solver", "x", "instances", *measures]
    names += ["failures"] if table["failures"].any() else []
    if set(measures) <= set(INSTANCE_MEASURES):
        table = table.drop_duplicates(["group", "x"])
        names = [name for name in names if name not in ("solver", "failures")]
    widgets.table(Table.about(board, f"By {_name(name)}", table, *names, **own), f"by-{name}")


def _ranks(scope: Scope, top: DeltaGenerator) -> None:
    solvers = address.several("Solvers", "solvers", scope.pool.solvers, placeholder="All", wrap=True)
    board = scope.board(solvers or None)
    widgets.preamble(board)
    widgets.caveats(board.notes, board.remedies)
    if len(board.table) < 2:
        st.info("It takes two or more solvers on the same instances to rank them.")
        return
    ranks = mean_ranks(board)
    widgets.lead(headlines.of_ranks(ranks), top)
    widgets.chart(standings.rank_plane(ranks, scope.looks), "mean-ranks", board.title, standings.RANKS)
    widgets.table(Table.about(board, "Mean ranks", ranks, "solver", "value_rank", "time_rank"), "mean-ranks")


def _measure_name(name: str) -> str:
    return _MEASURES.get(name) or column(name).heading


def _axis(name: str) -> Axis:
    return Axis(name.removeprefix(PARAMETER), name.startswith(PARAMETER))


def _by(name: str) -> str:
    """Return the end of a heading. It omits a parameter's name, which may be a user's, since headings are Markdown."""
    return " by parameter" if _axis(name).is_parameter else f" by {_name(name).lower()}"


def _in_a_sentence(name: str) -> str:
    if _axis(name).is_parameter:
        return _axis(name).name
    return f"the {'number of ' if name in ('n', 'm', 'k', 'bags') else ''}{column(name).heading.lower()}"


def _name(name: str) -> str:
    return f"Parameter {_axis(name).name}" if _axis(name).is_parameter else column(name).heading


if __name__ == "__main__":
    page.show("Parameters", show)
