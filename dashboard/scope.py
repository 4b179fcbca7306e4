"""The sidebar, which narrows the store down to the runs that a page is about."""

from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import streamlit as st

from dashboard import address
from harness.analysis.features import Range, features_of, is_numeric, matching
from harness.analysis.leaderboards import Leaderboard, leaderboards, limits_text
from harness.analysis.overview import Overview, overview_of
from harness.display.charts.catalogue import Subject
from harness.display.columns import column
from harness.display.looks import Looks, looks_of
from harness.names import natural_key
from harness.store import queries, snapshots
from harness.store.connection import EmptyStore

_Result = TypeVar("_Result")
_FIRST_FILTERS = ("family", "n", "width")
_MOST_STOPS = 40


@dataclass(frozen=True)
class Scope:
    """`runs` are under one pair of limits, and may be none. `instances` and `features` are theirs, by number."""

    store: Path
    problem: str
    suite: str | None
    label: str | None
    runs: pd.DataFrame
    instances: pd.DataFrame
    features: pd.DataFrame
    looks: Looks
    key: Hashable

    @cached_property
    def solvers(self) -> list[str]:
        solvers = self.runs["solver"].cat
        return solvers.categories[np.flatnonzero(np.bincount(solvers.codes))].tolist()

    def board(self, solvers: Collection[str] | None = None) -> Leaderboard:
        """Of these solvers alone, on the instances that they share, or of all."""
        chosen = frozenset(self.solvers if solvers is None else solvers)

        def make() -> Leaderboard:
            is_chosen = self.runs["solver"].isin(chosen)
            return leaderboards(self.runs if is_chosen.all() else self.runs[is_chosen])[0]

        return self.remember(("board", sorted(chosen)), make)

    def remember(self, what: object, make: Callable[[], _Result]) -> _Result:
        """Makes it once for this scope and this state of the store. Nobody may change it."""
        return _remembered(repr((self.key, what)), make)

    def query_for(self, instance_number: int) -> dict[str, str]:
        """What leads to an instance's page."""
        return {"problem": self.problem, "instance": self.instance_names[instance_number]}

    def query_for_run(self, run: pd.Series) -> dict[str, str]:
        return self.query_for(run["instance_number"]) | {"run": str(run["run_id"])}

    @property
    def instance_names(self) -> pd.Series:
        return names_of(self.instances)

    def subject(self, board: Leaderboard, first: str | None = None) -> Subject:
        return Subject(self.store, board, self.looks, first or board.table["solver"][0])


def choose_scope(store: Path, stamp: Hashable, by_label: bool) -> Scope:
    contents = _contents(str(store), stamp)
    if contents.empty:
        raise EmptyStore(store)
    # A page about versions opens on the problem that has the most.
    counts = contents.groupby("problem")["label"].nunique()
    first = None if by_label else str(counts.idxmax())
    problem = address.choice("Problem", "problem", sorted(counts.index), first, resets=lambda key: key != "live")
    contents = contents[contents["problem"] == problem]
    suite = address.choice("Suite", "suite", sorted(set(contents["suite"])), nothing="All suites", resets=_is_narrower)
    labels = list(contents.loc[(contents["suite"] == suite) | (suite is None), "label"].unique())
    label = address.choice("Label", "label", labels, nothing="Each solver's latest") if by_label else None

    (runs, instances, solvers), features, pairs = _load(str(store), stamp, problem, suite, label)
    names = {f"{time_s:g}s-{memory_mb}MB": (time_s, memory_mb) for time_s, memory_mb in pairs}
    limits = None
    if len(names) > 1:
        limits = names[
            address.choice("Limits", "limits", list(names), format_func=lambda key: limits_text(*names[key]))
        ]
    filters = _choose_filters(features)
    key = (str(store), stamp, problem, suite, label, limits, filters)

    def narrowed() -> pd.DataFrame:
        is_kept = runs["instance_number"].isin(matching(features, filters))
        if limits:
            is_kept &= (runs["time_limit_s"] == limits[0]) & (runs["memory_limit_mb"] == limits[1])
        return runs[is_kept]

    if limits or filters:
        runs = _remembered(repr(key), narrowed)
        numbers = np.flatnonzero(np.bincount(runs["instance_number"]))
        instances, features = instances.loc[numbers], features.loc[numbers]
    return Scope(store, problem, suite, label, runs, instances, features, looks_of(solvers), repr(key))


def overviews(store: Path, stamp: Hashable) -> list[tuple[Overview, pd.DataFrame]]:
    """For each problem, with its instances."""
    if (contents := _contents(str(store), stamp)).empty:
        raise EmptyStore(store)

    def make() -> list[tuple[Overview, pd.DataFrame]]:
        loaded = (_load(str(store), stamp, problem, None, None)[0] for problem in sorted(set(contents["problem"])))
        return [(overview_of(store, snapshot.runs), snapshot.instances) for snapshot in loaded]

    return _remembered(repr((str(store), stamp, "overviews")), make)


def names_of(instances: pd.DataFrame) -> pd.Series:
    """Two graphs of one name are told apart by their digests."""
    names = instances["instance"]
    return names.mask(names.duplicated(keep=False), names + " (" + instances["digest"].str[:8] + ")")


def _is_narrower(key: str) -> bool:
    return key in ("label", "limits") or key.startswith(address.FILTER)


@st.cache_resource(max_entries=1, show_spinner=False)
def _contents(store: str, stamp: Hashable) -> pd.DataFrame:
    """When the store has changed, all that is remembered of it only takes up memory."""
    _load.clear()
    _remembered.clear()
    return queries.contents(Path(store))


@st.cache_resource(max_entries=8, show_spinner="Reading the store")
def _load(
    store: str, stamp: Hashable, problem: str, suite: str | None, label: str | None
) -> tuple[snapshots.Snapshot, pd.DataFrame, list[tuple[float, int]]]:
    """With the features, and the pairs of limits, the one with the most runs first."""
    snapshot = snapshots.snapshot(Path(store), problem, suite, label)
    limits = snapshot.runs[["time_limit_s", "memory_limit_mb"]]
    sizes = (limits if limits.min().ne(limits.max()).any() else limits[:1]).value_counts()
    return snapshot, features_of(snapshot.instances), sizes.index.tolist()


@st.cache_resource(max_entries=12, show_spinner=False)
def _remembered(key: str, _make: Callable[[], Any]) -> Any:
    return _make()


def _choose_filters(features: pd.DataFrame) -> dict[str, Range | list[str]]:
    """A feature that all instances have alike is offered only if the URL filters by it."""
    asked = [name for name in features.columns if address.FILTER + name in st.query_params]
    offered = [name for name in features.columns if name in asked or features[name].nunique(dropna=False) > 1]
    filters = {name: _filter(features[name]) for name in _FIRST_FILTERS if name in offered}
    if others := [name for name in offered if name not in _FIRST_FILTERS]:
        # Its label and its state stay the same, or it would close while in use.
        with st.expander("More filters", st.session_state.setdefault("more filters", bool(set(asked) & set(others)))):
            filters |= {name: _filter(features[name]) for name in others}
    return {name: wanted for name, wanted in filters.items() if wanted}


def _filter(values: pd.Series) -> Range | list[str] | None:
    key, described, present = f"{address.FILTER}{values.name}", column(str(values.name)), values.dropna()
    heading, meaning = described.heading, described.meaning or None
    if not is_numeric(values):
        return address.several(heading, key, sorted(present.unique(), key=natural_key), placeholder="Any", help=meaning)
    stops = np.unique(present).astype(float)
    if len(stops) > _MOST_STOPS:
        stops = np.unique(np.quantile(stops, np.linspace(0, 1, _MOST_STOPS), method="nearest"))
    return address.span(heading, key, stops.tolist(), help=meaning)
