"""How each solver has fared from one version of the code to the next. A version is a label or a commit."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from harness.analysis import caveats
from harness.analysis.comparable import By, Pool, Track, scores_of
from harness.analysis.ground import Rows
from harness.analysis.regression.disturbance import is_disturbed, label_noise
from harness.analysis.regression.statistical_checks import LEAST_PROOF_LOSS, LEAST_SCORE_LOSS, TIME, is_far_dearer
from harness.analysis.regression.verdicts import Rules
from harness.analysis.resampling import ALPHA, Floats, sign_flip_p
from harness.names import listed
from solvers.compiler.arrays import BoolArray

MARKS = {"score": "score_mark", "optimal_share": "proof_mark", "median_s": "time_mark"}
"""Each measure's column of marks holds 1 for better and -1 for worse, or half of that if noise may explain it."""
_WORDS = (("better", "worse"), ("more proofs", "fewer proofs"), ("quicker", "slower"))
_UNSURE = 0.5
_SURE_FACTOR, _NOTED_FACTOR = 3, 2
_NO_CHANGES = dict.fromkeys(("score_change", "better", "worse", "time_ratio"), np.nan)
_FIRST_STEP = dict.fromkeys(MARKS.values(), 0.0) | _NO_CHANGES | {"step": "", "doubt": ""}


class History(NamedTuple):
    """`versions` are in order, the oldest first. `table` has a row for each solver and version, with the newest
    `label` of that version. Its changes are from the solver's `previous` version, whose label is `baseline`, and
    `step` has their marks in words.
    """

    pool: Pool
    by: By
    versions: list[str]
    table: pd.DataFrame
    notes: list[str]
    remedies: list[str]

    @property
    def title(self) -> str:
        return "; ".join([f"{self.pool.problem}: {self.pool.limits}", *(f"only {words}" for words in self.pool.only)])


def usual_versions(pool: Pool) -> By:
    return "commit" if len(pool.versions("commit")) > 1 else "label"


def with_a_history(pool: Pool, by: By) -> list[str]:
    """Return the checked solvers that have run in several versions, or all of them if none has."""
    counts = pool.kinds[~pool.kinds["reported"]].groupby("solver")[by].nunique()
    return counts.index[(counts > 1) | (counts.max() == 1)].tolist()


def history(pool: Pool, by: By, solvers: Collection[str]) -> History:
    notes: list[str] = []
    rows, disturbed = [], []
    for track in pool.tracks(by, solvers, notes):
        shared = track.shared_by(slice(None))
        score, optimal, seconds = (_by_instance(track, shared, name) for name in ("score", "optimal", "seconds"))
        for index, (version, label) in enumerate(zip(track.versions, track.labels, strict=True)):
            row = {"solver": track.solver, "version": version, "label": label, "instances": score.shape[1]}
            row |= {"score": score[index].mean(), "optimal_share": optimal[index].mean()}
            row |= {"median_s": np.median(seconds[index]), "previous": None, "baseline": None}
            rows.append(row | (_step(track, index, pool.maximise) if index else _FIRST_STEP))
        is_used = np.bincount(track.picks[track.picks >= 0], minlength=len(track.runs)) > 0
        disturbed.append(track.runs[is_used & is_disturbed(track.runs)])
    table = pd.DataFrame(rows)
    if not rows:
        return History(pool, by, [], table, notes, [])
    for doubt, own in table[table["doubt"] != ""].groupby("doubt"):
        notes.append(f"Where {listed(own['solver'] + ' in ' + own['version'])} says 'perhaps', {doubt!s}.")
    held_up, commits = pd.concat(disturbed), pool.versions("commit")
    is_older = held_up["commit"].isin(set(commits[:-1]) - {"no commit"})
    disturbances, remedies = caveats.of_disturbances(pool.store, held_up)
    if is_older.any():
        remedies = caveats.of_disturbances(pool.store, held_up[~is_older])[1]
        disturbances.append(
            f"To repeat those of {listed(held_up.loc[is_older, 'commit'])}, check that commit out first. `leaderboard "
            f"--label LABEL` then gives the command, for the label {listed(held_up.loc[is_older, 'label'])}."
        )
    versions = [version for version in pool.versions(by) if version in set(table["version"])]
    return History(pool, by, versions, table, notes + disturbances, remedies)


def _by_instance(track: Track, picks: Rows, name: str) -> Floats:
    """Average that column over the seeds, with a row for each version in `picks` and a column for each instance."""
    return _over_seeds(track, picks, track.runs[name].to_numpy(np.float64)[picks])


def _over_seeds(track: Track, picks: Rows, figures: Floats) -> Floats:
    starts = np.flatnonzero(np.diff(track.runs["instance_number"].to_numpy()[picks[0]], prepend=-1))
    return np.add.reduceat(figures, starts, axis=1) / np.diff(starts, append=picks.shape[1])


def _gains(track: Track, picks: Rows, maximise: bool) -> Floats:
    """Return each instance's gain in score. A best value of 0 would hide all change, so the better run replaces it."""
    values, best = (track.runs[name].to_numpy()[picks] for name in ("value", "best"))
    best = best if maximise else np.where(best == 0, np.fmin.reduce(values), best)
    return np.diff(_over_seeds(track, picks, scores_of(values, best, maximise)), axis=0)[0].round(9)


def _step(track: Track, index: int, maximise: bool) -> dict[str, Any]:
    """Work out what changed since the version before, on the runs that the two share."""
    picks = track.shared_by(slice(index - 1, index + 1))
    code, machine = (track.runs[name].cat.codes.to_numpy()[picks] for name in ("solver_fingerprint", "machine"))
    is_new_code, is_repeatable = code[0, 0] != code[1, 0], (_by_instance(track, picks, "repeatable") == 1).all(axis=0)
    changes, proofs = (np.diff(_by_instance(track, picks, name), axis=0)[0].round(9) for name in ("score", "optimal"))
    gains = _gains(track, picks, maximise)
    seconds = _by_instance(track, picks, "seconds")
    noise = label_noise(*(track.runs[name].to_numpy()[picks] for name in ("probe_s", "queued_s", "solve_s")))
    has_moved = (machine[0] != machine[1]).any()
    marks = (
        _mark(gains, LEAST_SCORE_LOSS, is_repeatable, is_new_code),
        _mark(100 * proofs, LEAST_PROOF_LOSS, is_repeatable, is_new_code),
        _time_mark(seconds, noise.factor if is_new_code and not has_moved else np.inf),
    )
    doubts = {
        "its files are the same as before": not is_new_code,
        "the machine is another": has_moved and abs(marks[2]) == _UNSURE,
        "the runs were disturbed": noise.is_disturbed,
        "chance may explain the change": True,
    }
    words = (
        ("perhaps " if abs(mark) == _UNSURE else "") + pair[int(mark < 0)]
        for mark, pair in zip(marks, _WORDS, strict=True)
        if mark
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.exp(np.log(seconds[1] / seconds[0]).mean())
    return dict(zip(MARKS.values(), marks, strict=True)) | {
        "previous": track.versions[index - 1],
        "baseline": track.labels[index - 1],
        "code_changed": is_new_code,
        "score_change": changes.mean().round(9),
        "better": (gains > 0).sum(),
        "worse": (gains < 0).sum(),
        "time_ratio": ratio if np.isfinite(ratio) else np.nan,
        "step": ", ".join(words),
        "doubt": next(doubt for doubt in doubts if doubts[doubt]) if _UNSURE in map(abs, marks) else "",
    }


def _mark(gains: Floats, least: float, is_repeatable: BoolArray, is_new_code: bool) -> float:
    """Mark a change as in MARKS. As in `regress`, any change on an instance whose runs are repeatable counts."""
    way, certain = _way(gains), gains[is_repeatable]
    if sign_flip_p(gains[None])[0] < ALPHA or (is_new_code and certain.any() and _way(certain) == way):
        return way
    return way * _UNSURE * bool(certain.any() or abs(gains.mean()) >= least)


def _way(gains: Floats) -> int:
    """Return 1 for better and -1 for worse. Gains and losses that cancel out count as worse."""
    return 1 if gains.sum().round(9) > 0 else -1


def _time_mark(seconds: Floats, noise: float) -> float:
    """Mark a change in time as in MARKS. To be sure, it must pass the threshold of `regress` by the factor `noise`, and
    be either significant or threefold on every instance.
    """
    if not np.isfinite(seconds).all():
        return 0
    losses, is_timed = np.diff(np.log(seconds.clip(1e-6)), axis=0)[0], seconds.max(axis=0) >= TIME.floor
    if not is_timed.any():
        return -np.sign(losses.mean()) * _UNSURE * (abs(losses.mean()) >= np.log(_NOTED_FACTOR))
    losses = losses[is_timed]
    loss, least = losses.mean(), np.log1p(Rules.threshold)
    is_sure = sign_flip_p(losses[None])[0] < ALPHA or (losses * np.sign(loss) >= np.log(_SURE_FACTOR)).all()
    if abs(loss) >= least:
        return -np.sign(loss) * (1 if is_sure and abs(loss) >= least + np.log(noise) else _UNSURE)
    if is_far_dearer(seconds[0], seconds[1], TIME).any():
        return -_UNSURE
    old, new = np.median(seconds, axis=1)
    return np.sign(old - new) * _UNSURE * (max(old, new) >= max(TIME.floor, min(old, new) * (1 + Rules.threshold)))
