"""Decides which runs may be compared, says what that leaves out, and says what a failed run counts as.

Every figure starts here. `pools` sorts a store's runs by problem and limits, and a pool hands out its runs only in
sets that are fair: one version of each solver, each run once, and the same instances and seeds for all.
"""

import json
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from harness.analysis.features import features_of
from harness.analysis.ground import Rows, common_ground, newest, slots_of
from harness.names import counted, listed, natural_key
from harness.status import Status
from harness.store import runs as stored

By = Literal["label", "commit"]
_MOST_VERSIONS = 40
_ALWAYS = (
    "run_id seed instance_number label solver machine arguments status value best optimal repeatable solve_s queued_s "
    "limit_s reported time_limit_s memory_limit_mb"
)
_OF_A_BOARD = f"{_ALWAYS} instance suite message bound refuted abnormal peak_mb is_program".split()
_OF_A_TRACK = f"{_ALWAYS} solver_fingerprint commit probe_s".split()


def scores_of(value: ArrayLike, best: ArrayLike, maximise: ArrayLike) -> NDArray[np.float64]:
    """Return 100 x value / best, or best / value when minimising. Equal values score 100, and a missing one 0."""
    value, best = np.asarray(value, np.float64), np.asarray(best, np.float64)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(value == best, 1, np.where(maximise, value / best, best / value))
    # Only a reported value can lack a best one, or beat a best of zero.
    return np.where(np.isnan(value), 0, 100 * np.where(np.isfinite(ratio), ratio, 1))


def with_figures(runs: pd.DataFrame, maximise: bool) -> pd.DataFrame:
    """Add what each run counts as. No run does worse than one that `failed`, so a failure never helps.

    A failed run has a `score` of 0, and its time limit as its `seconds`, which no run exceeds. It has no `value`, and
    then neither has any mean that it is part of. `par2_s` is the time to a proof, or twice the limit without one. For
    that, all imported results get the longest limit among them. A time that they do not give is infinite.
    """
    failed, limits, is_reported = (runs["status"] != "ok").to_numpy(), runs["limit_s"].to_numpy(), runs["reported"]
    seconds = np.where(failed, limits, np.minimum(runs["solve_s"], limits))
    seconds, proof_s = np.where(np.isnan(seconds), np.inf, seconds), np.fmin(seconds, limits)
    if (has_limit := is_reported.to_numpy() & np.isfinite(limits)).any():
        limits = np.where(has_limit, max(limits[has_limit].max(), runs["time_limit_s"].max()), limits)
    return runs.assign(
        failed=failed,
        value=runs["value"].mask(failed),
        score=np.where(failed, 0, scores_of(runs["value"], runs["best"], maximise)),
        seconds=seconds,
        par2_s=np.where(runs["optimal"], proof_s, 2 * limits),
    )


class Comparable(NamedTuple):
    """`runs` have the same instances and seeds for every solver, and `notes` say what was left out for that.

    `faults` are the runs that failed or made a false claim, also on instances and with seeds that were left out.
    """

    runs: pd.DataFrame
    notes: list[str]
    faults: pd.DataFrame


class Track(NamedTuple):
    """A track follows one solver through its `versions`. `picks[version, slot]` is the position in `runs` of that
    version's run in that slot, or -1. `labels` has the label under which each version was last measured.
    """

    solver: str
    versions: list[str]
    labels: list[str]
    runs: pd.DataFrame
    picks: Rows

    def shared_by(self, versions: slice) -> Rows:
        """Return the rows of `picks` for those versions, with only the slots in which all of them have a run."""
        return self.picks[versions][:, (self.picks[versions] >= 0).all(axis=0)]


@dataclass(frozen=True, eq=False)
class Pool:
    """The runs of one problem under one pair of limits.

    `_rows` are all of them in the snapshot, and `_latest` those of each solver's version that was last asked for.
    `only` says in words how the instances were narrowed down.
    """

    store: Path
    problem: str
    maximise: bool
    time_limit_s: float
    memory_limit_mb: int
    _snapshot: stored.Snapshot
    _rows: Rows
    _latest: Rows
    _outdated: frozenset[str]
    only: tuple[str, ...] = ()

    @property
    def limits(self) -> str:
        return f"{self.time_limit_s:g} s and {self.memory_limit_mb} MB a run"

    @cached_property
    def solvers(self) -> list[str]:
        return self._latest_kinds["solver"].drop_duplicates().sort_values().tolist()

    @cached_property
    def kinds(self) -> pd.DataFrame:
        """This table sums up what was run: each row has a `label`, a `commit`, a `solver` and a number of `runs`."""
        return self._kinds(self._rows)

    @property
    def arrivals(self) -> pd.DataFrame:
        """This table has each `solver` of the problem in the whole store, and `since` when it has been there."""
        return self._snapshot.arrivals[self._snapshot.arrivals["problem"] == self.problem]

    @cached_property
    def instances(self) -> pd.DataFrame:
        """This table is indexed by `instance_number`."""
        places = self._snapshot.places.iloc[np.flatnonzero(np.bincount(self._column("place", self._rows)))]
        return places.drop_duplicates("instance_number").set_index("instance_number").astype({"instance": "str"})

    @cached_property
    def features(self) -> pd.DataFrame:
        measured, settings = (_unpacked(self.instances[name]) for name in ("features", "generator"))
        sizes = self.instances[["family", "n", "m", "width", "bags"]]
        return features_of(pd.concat([sizes, measured, settings.add_prefix("generator.")], axis=1))

    def size(self, solvers: Collection[str] | None = None) -> int:
        """Count the runs of the solvers' latest versions. A view that shows one pool takes the largest."""
        kinds = self._latest_kinds
        return int(kinds["runs"].sum() if solvers is None else kinds.loc[kinds["solver"].isin(solvers), "runs"].sum())

    def narrowed(self, instance_numbers: ArrayLike, words: str) -> "Pool":
        """Keep only those instances, which `words` describe. That never brings back an older version of a solver."""
        is_kept = np.isin(self._snapshot.places["instance_number"], instance_numbers)
        rows, latest = (own[is_kept[self._column("place", own)]] for own in (self._rows, self._latest))
        return replace(self, _rows=rows, _latest=latest, only=(*self.only, words))

    def comparable(self, solvers: Collection[str] | None = None) -> Comparable:
        """Choose a fair set of the runs of these solvers, or of all. At least one must be in the pool."""
        kinds, notes = self.kinds if solvers is None else self.kinds[self.kinds["solver"].isin(solvers)], []
        if len(older := kinds.drop(self._latest_kinds.index, errors="ignore")):
            which = f"{counted(older['runs'].sum(), 'run')} of other versions of {listed(older['solver'])}"
            notes.append(f"Left out {which}.")
        rows, repeats, changed = (self._of(solvers, own) for own in self._each_once)
        if len(repeats):
            which = f"{counted(len(repeats), 'run')} under {listed(self._kinds(repeats)['label'])}"
            differences = f"; the result differed in {len(changed):,}" if len(changed) else ""
            notes.append(f"Left out {which}, which the same code made again with the same seed{differences}.")
        runs = self._figures(rows[self._on_common_ground(rows, notes)], _OF_A_BOARD)
        if outdated := self._outdated.intersection(runs["solver"].unique()):
            notes.append(f"This is an older version of {listed(outdated)}: the latest has not run under these limits.")
        is_faulty = (self._snapshot.kinds["status"] != "ok").to_numpy()[self._column("kind", rows)]
        is_faulty |= self._column("refuted", rows) | self._column("abnormal", rows)
        return Comparable(runs, notes, self._snapshot.take(rows[is_faulty]))

    def runs_on(self, instance_number: int) -> pd.DataFrame:
        """Return every run on one instance, comparable or not. The column `current` marks those that count."""
        is_there = (self._snapshot.places["instance_number"] == instance_number).to_numpy()
        rows, latest = (own[is_there[self._column("place", own)]] for own in (self._rows, self._latest))
        current = replace(self, _rows=rows, _latest=latest)._each_once[0] if len(latest) else latest
        return self._figures(rows).assign(current=np.isin(rows, current))

    def as_they_stood(self, runs: pd.DataFrame, seconds: float) -> pd.DataFrame:
        """Rewind the runs to that time. No point of a trace counts for more than the run's checked value."""
        own = stored.standings_at(self.store, seconds).set_index("run_id").reindex(runs["run_id"]).set_axis(runs.index)
        sign, names = (1, ["highest", "lowest_bound"]) if self.maximise else (-1, ["lowest", "highest_bound"])
        is_over, (value, bound) = np.fmin(runs["seconds"], runs["limit_s"]) <= seconds, (own[name] for name in names)
        value = runs["value"].where(is_over, sign * np.minimum(sign * value, sign * runs["value"]))
        earlier = runs.assign(
            value=value,
            status=runs["status"].cat.set_categories(get_args(Status)).mask(~runs["failed"] & value.isna(), "timeout"),
            optimal=runs["optimal"] & (is_over | ((value == runs["value"]) & (bound == runs["value"]))),
            abnormal=runs["abnormal"] & is_over,
            limit_s=runs["limit_s"].clip(upper=seconds),
            time_limit_s=min(seconds, self.time_limit_s),
        )
        return with_figures(earlier, self.maximise)

    def versions(self, by: By) -> list[str]:
        """List the labels or commits, oldest first. A commit's age is its place in git, not when it was measured."""
        starts = self.kinds[~self.kinds["reported"]].groupby(by)[["commit_rank", "batch_started_at"]].min()
        keys = ["commit_rank", "has_edits", "batch_started_at"] if by == "commit" else ["batch_started_at"]
        starts = starts.assign(has_edits=starts.index.astype("str").str.endswith(" with edits"))
        return starts.sort_values(keys, na_position="first", kind="stable").index.tolist()

    def tracks(self, by: By, solvers: Collection[str], notes: list[str]) -> Iterator[Track]:
        """Yield each solver's track. A version that lacks a run borrows the same code's run under another label."""
        kinds, versions = self._snapshot.kinds, self.versions(by)
        if len(versions) > _MOST_VERSIONS:
            notes.append(f"Only the newest {_MOST_VERSIONS} of {len(versions):,} are shown.")
        checked, codes = self.kinds[~self.kinds["reported"]].sort_values("recency"), self._solver_codes(self._rows)
        for solver in sorted(set(solvers) & set(checked["solver"]), key=natural_key):
            rows = self._rows[codes == kinds["solver"].cat.categories.get_loc(solver)]
            own = checked[checked["solver"] == solver].drop_duplicates(by, keep="last").set_index(by, drop=False)
            if not (names := [name for name in versions[-_MOST_VERSIONS:] if name in own.index]):
                continue
            slots, instances, kind_of = self._slots[0][rows], self._slots[1], self._column("kind", rows)
            order, picks = self._order(rows), np.full((len(names), len(instances)), -1)
            for name, picked in zip(names, picks, strict=True):
                is_same = (kinds["solver_fingerprint"] == own.loc[name, "solver_fingerprint"]).to_numpy()[kind_of]
                is_own = (kinds[by] == name).to_numpy()[kind_of]
                fitting = np.flatnonzero(is_same)
                keys = (key[fitting] for key in (is_own.astype(np.intp), *order))
                picked[slots[fitting]] = fitting[newest(slots[fitting], *keys)]
                if others := int((is_own & ~is_same).sum()):
                    notes.append(f"Left out {counted(others, 'run')} of {solver} in {name}, where its code changed.")
            kept, shared = common_ground(picks >= 0, instances, np.arange(len(names)))
            if others_names := [name for index, name in enumerate(names) if index not in kept]:
                where = f"{counted(len(others_names), 'version')} with too few of its instances and seeds"
                notes.append(f"Left out {solver} in {where}: {listed(others_names)}.")
            picks, names = picks[sorted(kept)], [names[index] for index in sorted(kept)]
            if (picks[:, ~shared] >= 0).any():
                notes.append(
                    f"The versions of {solver} differ in their instances or seeds. Its figures are from the "
                    f"{counted(shared.sum(), 'run')} that all share, and a change is judged on all that its two share."
                )
            runs = self._figures(rows, _OF_A_TRACK)
            yield Track(solver, names, own.loc[names, "label"].tolist(), runs, picks)

    @cached_property
    def _each_once(self) -> tuple[Rows, Rows, Rows]:
        """Split the latest runs into the newest of each solver, instance and seed, and the older repeats of those. The
        third result has the repeats whose value differs from that of the newest run.
        """
        rows, (slots, instances) = self._latest, self._slots
        heirs = newest(self._solver_codes(rows).astype(np.intp) * len(instances) + slots[rows], *self._order(rows))
        is_repeat, values = heirs != np.arange(len(rows)), np.nan_to_num(self._column("value", rows), nan=-1)
        return rows[~is_repeat], rows[is_repeat], rows[values != values[heirs]]

    def _on_common_ground(self, rows: Rows, notes: list[str]) -> NDArray[np.bool_]:
        """Mark the rows to rank. An imported result stands for every seed, and costs checked solvers no instance."""
        kinds, codes = self._kinds(rows), self._solver_codes(rows)
        slots, instances = self._slots[0][rows], self._slots[1]
        names = kinds["solver"].cat.categories
        solvers = kinds.groupby(kinds["solver"].cat.codes).agg({"reported": "first", "recency": "max"})
        reported, checked = solvers.index[solvers["reported"]], solvers.index[~solvers["reported"]]
        covered = np.zeros((len(names), len(instances)), np.bool_)
        covered[codes, slots] = True
        for code in reported:
            covered[code] = np.isin(instances, instances[covered[code]])
        deciding = (checked if len(checked) > 1 else solvers.index).to_numpy()
        joined, is_shared = common_ground(covered[deciding], instances, solvers["recency"][deciding].to_numpy())
        ranked = [*deciding[joined], *(code for code in reported if covered[code, is_shared].all())]
        is_on_board = np.isin(instances, instances[is_shared], kind="table")

        for code in solvers.index.difference(ranked):
            own, whole = (len(np.unique(instances[one])) for one in (covered[code] & is_shared, is_shared))
            share = f"{own:,} of these {counted(whole, 'instance')}"
            if code in checked and (covered[code] & is_on_board & ~is_shared).any():
                share += " with the same seeds"
            advice = "`compare` uses those" if code in reported else "Choose a suite or a label to rank it"
            verb = "covers" if code in reported else "ran on"
            notes.append(f"Left out {names[code]}, which {verb} {share}. {advice}.")
        is_entered, is_checked = (np.isin(range(len(names)), own)[codes] for own in (ranked, checked))
        if len(others := np.unique(instances[slots[is_entered & ~is_on_board[slots]]])):
            which = listed(self.instances.loc[others, "instance"])
            notes.append(f"Left out {counted(len(others), 'instance')} that not all of these solvers ran: {which}.")
        if (is_extra := is_entered & is_checked & (is_on_board & ~is_shared)[slots]).any():
            whose = f"{counted(is_extra.sum(), 'run')} of {listed(names[np.unique(codes[is_extra])])}"
            extra, kept = (self._column("seed", rows[one]) for one in (is_extra, is_checked & is_shared[slots]))
            seeds = seeds_text(extra) + (" on some instances" if np.isin(extra, np.unique(kept)).any() else "")
            notes.append(f"Only the seeds that all of these solvers ran count. That leaves out {whose}, with {seeds}.")
        return is_entered & np.where(is_checked, is_shared[slots], is_on_board[slots])

    def _figures(self, rows: Rows, only: Collection[str] | None = None) -> pd.DataFrame:
        return with_figures(self._snapshot.take(rows, only), self.maximise)

    def _of(self, solvers: Collection[str] | None, rows: Rows) -> Rows:
        if solvers is None:
            return rows
        return rows[self._snapshot.kinds["solver"].isin(solvers).to_numpy()[self._column("kind", rows)]]

    def _kinds(self, rows: Rows) -> pd.DataFrame:
        counts = np.bincount(self._column("kind", rows), minlength=len(self._snapshot.kinds))
        return self._snapshot.kinds.assign(runs=counts)[counts > 0]

    @cached_property
    def _latest_kinds(self) -> pd.DataFrame:
        return self._kinds(self._latest)

    @cached_property
    def _slots(self) -> tuple[Rows, Rows]:
        """Return the slot of each of this pool's rows in the snapshot, and each slot's instance."""
        numbers = self._snapshot.places["instance_number"].to_numpy(np.intp)[self._column("place", self._rows)]
        slots = np.zeros(len(self._snapshot.runs), np.intp)
        slots[self._rows], instances = slots_of(numbers, self._column("seed", self._rows))
        return slots, instances

    def _order(self, rows: Rows) -> tuple[Rows, Rows]:
        return self._snapshot.kinds["recency"].to_numpy()[self._column("kind", rows)], self._column("started", rows)

    def _solver_codes(self, rows: Rows) -> NDArray[np.integer]:
        return self._snapshot.kinds["solver"].cat.codes.to_numpy()[self._column("kind", rows)]

    def _column(self, name: str, rows: Rows) -> NDArray[Any]:
        column = self._snapshot.runs[name].to_numpy()
        return column if len(rows) == len(column) else column[rows]


def pools(
    store: Path,
    problem: str | None = None,
    suite: str | Sequence[str] | None = None,
    label: str | Sequence[str] | None = None,
) -> list[Pool]:
    """Return a pool for each problem and pair of limits that has runs in those suites and under those labels."""
    snapshot = stored.snapshot(store, problem, *([one] if isinstance(one, str) else one for one in (suite, label)))
    kinds, (kind_of, place_of) = snapshot.kinds, (snapshot.runs[name].to_numpy() for name in ("kind", "place"))
    kinds["recency"] = kinds.groupby(["asked_at", "batch_started_at"]).ngroup()
    limits, found = ["time_limit_s", "memory_limit_mb"], []
    for name, places in snapshot.places.groupby("problem"):
        rows = np.flatnonzero(snapshot.places.index.isin(places.index)[place_of])
        own = kinds[np.bincount(kind_of[rows], minlength=len(kinds)) > 0].sort_values(["recency", "solver_fingerprint"])
        for _, under in own.groupby(limits):
            code, newest_code = (
                one.groupby("solver")["solver_fingerprint"].transform("last")[under.index] for one in (under, own)
            )
            latest = under[under["solver_fingerprint"] == code]
            all_rows, latest_rows = (rows[kinds.index.isin(one.index)[kind_of[rows]]] for one in (under, latest))
            time_s, memory_mb = (under[key].iloc[0].item() for key in limits)
            outdated, maximise = frozenset(under.loc[code != newest_code, "solver"]), bool(places["maximise"].iloc[0])
            found.append(Pool(store, str(name), maximise, time_s, memory_mb, snapshot, all_rows, latest_rows, outdated))
    return found


def label_runs(store: Path, problem: str | None, suite: str | None, label: str) -> pd.DataFrame:
    """Return a label's runs as they are, for `regress`, which pairs runs before it averages anything."""
    return stored.measurements(store, problem, suite, label)


def seeds_text(seeds: ArrayLike) -> str:
    distinct = np.unique(seeds).tolist()
    if len(distinct) > 2 and distinct[-1] - distinct[0] == len(distinct) - 1:
        return f"the seeds {distinct[0]} to {distinct[-1]}"
    more = f" and {len(distinct) - 4:,} more" if len(distinct) > 4 else ""
    return f"the seed{'s' if len(distinct) > 1 else ''} {', '.join(map(str, distinct[:4]))}{more}"


def _unpacked(objects: pd.Series) -> pd.DataFrame:
    rows, distinct = pd.factorize(objects)
    return pd.DataFrame(json.loads(f"[{','.join(distinct.tolist())}]")).take(rows).set_index(objects.index)
