"""The sidebar, which narrows the store down to the runs that a page is about."""

from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import streamlit as st

from dashboard import address
from harness.analysis.commands import run_commands
from harness.analysis.comparable import Pool, pools
from harness.analysis.features import Interval, is_numeric, matching
from harness.analysis.leaderboards import Leaderboard, largest, leaderboard
from harness.analysis.overview import Overview, overview_of
from harness.display.charts.catalogue import Subject
from harness.display.columns import column
from harness.display.looks import Looks, looks_of
from harness.errors import EmptyStore
from harness.names import natural_key
from harness.store import queries

_Result = TypeVar("_Result")
_FIRST_FILTERS = ("family", "n", "width")
_MOST_STOPS = 40


@dataclass(frozen=True)
class Scope:
    """`pool` is what the sidebar has chosen, and may be empty. `pools` are the problem's under all limits."""

    pool: Pool
    pools: list[Pool]
    suite: str | None
    label: str | None
    looks: Looks
    key: Hashable

    @property
    def store(self) -> Path:
        return self.pool.store

    @property
    def problem(self) -> str:
        return self.pool.problem

    def board(self, solvers: Collection[str] | None = None) -> Leaderboard:
        """Rank these solvers, or all, on the instances and seeds that they share."""
        chosen = None if solvers is None or set(solvers) == set(self.pool.solvers) else sorted(solvers)
        return self.remember(("board", chosen), lambda: leaderboard(self.pool, chosen))

    def commands(self, *options: str, solvers: Collection[str] = ()) -> Iterator[str]:
        return run_commands(self.store, self.board().runs, *options, solvers=solvers)

    def remember(self, what: object, make: Callable[[], _Result]) -> _Result:
        """Call `make` once for this scope and this state of the store. The result is shared, so never change it."""
        return _remembered(repr((self.key, what)), make)

    def open_instance(self, instance_number: int, **query: str) -> None:
        address.go_to("instance", {"problem": self.problem, "instance": self.instance_names[instance_number], **query})

    def open_run(self, runs: pd.DataFrame, row: int) -> None:
        self.open_instance(runs["instance_number"].iloc[row], run=str(runs["run_id"].iloc[row]))

    @property
    def instance_names(self) -> pd.Series:
        return self.remember("names", lambda: names_of(self.pool.instances))

    def subject(self, board: Leaderboard, first: str | None = None) -> Subject:
        return Subject(board, self.looks, first or board.table["solver"][0])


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
    label = address.choice("Label", "label", labels, nothing="Each solver's latest code") if by_label else None

    found = _pools(str(store), stamp, problem, suite, label)
    pool, by_key = largest(found), {limits_key(one): one for one in found}
    if len(found) > 1:
        titles = {key: one.limits for key, one in by_key.items()}
        pool = by_key[address.choice("Limits", "limits", list(by_key), limits_key(pool), format_func=titles.get)]
    filters = _choose_filters(pool.features)
    key = repr((str(store), stamp, problem, suite, label, limits_key(pool), filters))
    if filters:
        pool = _remembered(key, partial(pool.narrowed, matching(pool.features, filters), _in_words(filters)))
    return Scope(pool, found, suite, label, looks_of(pool.arrivals), key)


def limits_key(pool: Pool) -> str:
    return f"{pool.time_limit_s:.12g}s-{pool.memory_limit_mb}MB"


def overviews(store: Path, stamp: Hashable) -> list[tuple[Overview, dict[str, str]]]:
    """Return each problem's overview, with the query that leads to its leaderboard."""
    if (contents := _contents(str(store), stamp)).empty:
        raise EmptyStore(store)

    def card(problem: str) -> tuple[Overview, dict[str, str]]:
        overview = overview_of(found := _pools(str(store), stamp, problem, None, None))
        return overview, {"problem": problem} | ({"limits": limits_key(overview.board.pool)} if found[1:] else {})

    problems = sorted(set(contents["problem"]))
    return _remembered(repr((str(store), stamp, "overviews")), lambda: list(map(card, problems)))


def problems_under(store: Path, stamp: Hashable, label: str) -> list[str]:
    contents = _contents(str(store), stamp)
    return sorted(set(contents.loc[contents["label"] == label, "problem"]))


def names_of(instances: pd.DataFrame) -> pd.Series:
    """Return the instances' names. Two graphs of one name are told apart by their digests."""
    names = instances["instance"]
    return names.mask(names.duplicated(keep=False), names + " (" + instances["digest"].str[:8] + ")")


def _is_narrower(key: str) -> bool:
    return key in ("label", "limits") or key.startswith(address.FILTER)


@st.cache_resource(max_entries=1, show_spinner=False)
def _contents(store: str, stamp: Hashable) -> pd.DataFrame:
    """Read what the store holds. This runs when the store has changed, so it also drops all that is remembered."""
    _pools.clear()
    _remembered.clear()
    return queries.contents(Path(store))


@st.cache_resource(max_entries=8, show_spinner="Reading the store")
def _pools(store: str, stamp: Hashable, problem: str, suite: str | None, label: str | None) -> list[Pool]:
    return pools(Path(store), problem, suite, label)


@st.cache_resource(max_entries=12, show_spinner=False)
def _remembered(key: str, _make: Callable[[], Any]) -> Any:
    return _make()


def _choose_filters(features: pd.DataFrame) -> dict[str, Interval | list[str]]:
    """A feature that all instances have alike is offered only if the URL filters by it."""
    asked = [name for name in features.columns if address.FILTER + name in st.query_params]
    offered = [name for name in features.columns if name in asked or features[name].nunique(dropna=False) > 1]
    filters = {name: _filter(features[name]) for name in _FIRST_FILTERS if name in offered}
    if others := [name for name in offered if name not in _FIRST_FILTERS]:
        # Its label and its state stay the same, or it would close while in use.
        with st.expander("More filters", st.session_state.setdefault("more filters", bool(set(asked) & set(others)))):
            filters |= {name: _filter(features[name]) for name in others}
    return {name: wanted for name, wanted in filters.items() if wanted}


def _in_words(filters: dict[str, Interval | list[str]]) -> str:
    def text(wanted: Interval | list[str]) -> str:
        if isinstance(wanted, list):
            return " or ".join(wanted)
        return " to ".join(dict.fromkeys(f"{end:,.6g}" if end % 1 else f"{end:,.0f}" for end in wanted))

    return ", and ".join(f"{column(name).heading.lower()} {text(wanted)}" for name, wanted in filters.items())


def _filter(values: pd.Series) -> Interval | list[str] | None:
    key, described, present = f"{address.FILTER}{values.name}", column(str(values.name)), values.dropna()
    heading, meaning = described.heading, described.meaning or None
    if not is_numeric(values):
        return address.several(heading, key, sorted(present.unique(), key=natural_key), placeholder="Any", help=meaning)
    stops = np.unique(present).astype(float)
    if len(stops) > _MOST_STOPS:
        stops = np.unique(np.quantile(stops, np.linspace(0, 1, _MOST_STOPS), method="nearest"))
    return address.span(heading, key, stops.tolist(), help=meaning)
