"""The one plain sentence with which a page, the terminal and the report each give their answer."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from harness.analysis.features import is_numeric, number_text
from harness.analysis.figures.duels import Duel
from harness.analysis.figures.history import MARKS, History
from harness.analysis.figures.metrics import METRIC
from harness.analysis.figures.parameters import INSTANCE_MEASURES
from harness.analysis.figures.portfolios import VirtualBest
from harness.analysis.leaderboards import Leaderboard
from harness.analysis.regression.findings import Report
from harness.analysis.resampling import ALPHA
from harness.names import counted, duration, listed, percent, rounded

_NEAR_SHARE, _MUCH_FASTER = 0.1, 3
_STARTING = ", but only {}'s time includes starting a program and reading the instance"
_Row = Mapping[Hashable, Any]
_TREND_WORDS: dict[str, tuple[str, Callable[[float], str]]] = {
    "score": ("score", lambda score: rounded(score, ".1f")),
    "value": ("mean value", number_text),
    "value_share": ("value per vertex", lambda share: f"{rounded(100 * share, '.1f')}%"),
    "median_s": ("time", duration),
    "optimal_share": ("share of proofs", percent),
    "improved_share": ("share of wins", percent),
    "equal_share": ("share of ties", percent),
    "peak_mb": ("memory", lambda size: f"{rounded(size, ',.1f')} MB"),
    "width": ("mean width", number_text),
    "bags": ("mean number of bags", number_text),
}


def of_problems(problems: Sequence[tuple[str, str, int, int]]) -> str:
    """Sum up all problems, each given by its name, its leader, and its counts of instances and of proved ones."""
    names, leaders, instance_counts, proof_counts = zip(*problems, strict=True)
    leader, count = Counter(leaders).most_common(1)[0]
    instances, proved = sum(instance_counts), sum(proof_counts)
    where = f"{count} of {len(problems)} problems" if count < len(problems) else f"all {count} problems"
    lead = f"{leader} leads on {where}" if count > 1 else "Each problem has a leader of its own"
    if len(problems) == 1:
        lead = f"{leader} leads on {names[0]}"
    return f"{lead}; {proved:,} of {counted(instances, 'instance')} {'is' if proved == 1 else 'are'} proved optimal."


def of_board(board: Leaderboard) -> str:
    first, *others = board.table.to_dict("records")
    if first["failures"] == first["runs"] and not first["score"]:
        return "No solver has a valid solution here."
    name, count, proved = first["solver"], first["instances"], first["optimal_share"] * first["instances"]
    proofs = f"proves {('all' if count > 1 else 'it') if proved == count else _tenths(proved)}"
    if board.rank_by == "score":
        record = f"{first['times_best']:,} of {count:,}{f' and {proofs}' if proved else ''}"
        if not others:
            return f"{name} is the only solver here. It matches the best value on record on {record}."
        lead = f"{name} is best on {record}"
        if not first["times_best"]:
            lead = f"{name} leads with a score of {rounded(first['score'], '.1f')} on {counted(count, 'instance')}"
        return f"{lead}; {_rival(first, others)}."
    if not board.table["optimal_share"].any():
        return "No solver proves any of these instances optimal."
    lead = f"{name} proves {_tenths(proved)} of {count:,}"
    if board.rank_by == "par2" and first["par2_s"] >= 0:
        lead += f", with a PAR-2 time of {duration(first['par2_s'])}"
    if not others:
        return f"{lead}."
    second = others[0]
    if board.rank_by == "par2" and second["par2_s"] >= 0:
        has_decided = second["optimal_share"] >= first["optimal_share"] > 0
        unfair = _starting(first, second) if has_decided else ""
        return f"{lead}; {second['solver']} follows with {duration(second['par2_s'])}{unfair}."
    return f"{lead}; {second['solver']} proves {_tenths(second['optimal_share'] * count)}."


def _rival(first: _Row, others: Sequence[_Row]) -> str:
    """Describe the quickest solver that scores nearly as well, if it is much quicker, or else the runner-up."""
    least = (1 - _NEAR_SHARE) * first["score"]
    near = [row for row in others if row["score"] >= least and row["median_s"] > 0 and not row["reported"]]
    quickest = min(near, key=lambda row: row["median_s"], default=None)
    if quickest and not first["reported"] and (factor := first["median_s"] / quickest["median_s"]) >= _MUCH_FASTER:
        gap = math.ceil(round(100 * (1 - quickest["score"] / first["score"]), 6))
        quality = f"scores within {gap}% of it" if gap else "as good"
        return f"{quickest['solver']} is {_times(factor)} faster and {quality}{_starting(quickest, first)}"
    second = others[0]
    if (margin := round(first["score"] - second["score"], 9)) > 0:
        return f"{second['solver']} follows {_points(margin)} behind"
    if second["optimal_share"] < first["optimal_share"]:
        return f"{second['solver']} scores the same, with fewer proofs"
    slower = f" and takes longer{_starting(first, second)}" if _starting(first, second) else ", but takes longer"
    return f"{second['solver']} scores the same{slower if second['median_s'] > first['median_s'] else ''}"


def _starting(quicker: _Row, slower: _Row) -> str:
    """Return a caveat if only the slower solver is a program, whose time includes starting it."""
    is_unfair = slower["is_program"] and not (quicker["is_program"] or quicker["reported"])
    return _STARTING.format(slower["solver"]) if is_unfair else ""


def of_ranks(ranks: pd.DataFrame) -> str:

    def leaders(name: str) -> str:
        best = ranks[name].round(9).min()
        return f"{rounded(best, '.2f')}, for {listed(ranks.loc[ranks[name].round(9) == best, 'solver'], 3)}"

    return f"The best mean rank by value is {leaders('value_rank')}; by time it is {leaders('time_rank')}."


def of_virtual_best(board: Leaderboard, best: VirtualBest) -> str:
    (first,) = board.table[~board.table["reported"]][:1].to_dict("records")
    figures = f"score {rounded(best.score, '.1f')} and prove {percent(best.optimal_share)}"
    whole = f"The best solver for each instance would {figures}"
    if (gain := round(best.score - first["score"], 9)) > 0:
        return f"{whole}, which is {_points(gain)} more than {first['solver']} alone."
    return f"{whole}: no other solver adds to the score of {first['solver']}."


def of_duel(duel: Duel) -> str:
    count, ratio = counted(len(duel.instances), "instance"), duel.time_ratio.value
    ahead, behind = (duel.first, duel.second) if duel.wins >= duel.losses else (duel.second, duel.first)
    wins, losses = max(duel.wins, duel.losses), min(duel.wins, duel.losses)
    if not wins:
        lead = f"{ahead} and {behind} score the same on {'all ' if duel.ties > 1 else ''}{count}"
    else:
        chance = ", which chance may explain" if duel.p >= ALPHA else ""
        lead = f"{ahead} beats {behind} on {wins:,} of {count} and loses on {losses or 'none'}{chance}"
    if not ratio > 0 or 1 / 1.5 < ratio < 1.5 or duel.time_ratio.low < 1 < duel.time_ratio.high:
        return f"{lead}."
    rows = {row["solver"]: row for row in duel.board.table.to_dict("records")}
    quicker, slower = (rows[name] for name in (duel.first, duel.second)[:: 1 if ratio < 1 else -1])
    failed = f", where a failure of {slower['solver']} counts as the limit" if slower["failures"] else ""
    return f"{lead}; {quicker['solver']} is {_times(max(ratio, 1 / ratio))} faster{failed}{_starting(quicker, slower)}."


def of_instance(runs: pd.DataFrame, maximise: bool) -> str:
    """Sum up the runs on one instance, which come best first. A solver reaches a value if all its seeds do."""
    checked, imported = runs[~runs["reported"]], runs[runs["reported"] & ~runs["failed"]]
    if (solved := checked[~checked["failed"]]).empty:
        sentence = f"No solver has a {'checked' if len(imported) else 'valid'} solution of this instance."
    else:
        (first,), (last,) = solved[:1].to_dict("records"), solved[-1:].to_dict("records")
        reaching = (checked["value"] == first["value"]).groupby(checked["solver"]).all()
        deed = "proves the optimum" if first["optimal"] else "finds the best value"
        deed = deed if first["value"] == first["best"] else "finds the best value of these solvers"
        seeds = " with every seed" if len(checked) > len(reaching) else ""
        parts = [f"{reaching.sum():,} of {len(reaching):,} solvers reach it{seeds}"] if len(checked) > 1 else []
        if len(failed := checked[checked["failed"]]):
            parts.append(f"{listed(failed['solver'], 2)} failed in {counted(len(failed), 'run')}")
        elif last["value"] != first["value"]:
            parts.append(f"{last['solver']} is worst with {last['value']:,.0f}")
        sentence = f"{first['solver']} {deed}, {first['value']:,.0f}{'; ' if parts else ''}{', and '.join(parts)}."
    for best in imported.sort_values("value", ascending=not maximise, kind="stable")[:1].to_dict("records"):
        sentence += f" The best imported value is {best['value']:,.0f}, from {best['solver']}."
    return sentence


def of_runs(solver: str, runs: pd.DataFrame) -> str:
    """Sum up one solver's runs, which must be sorted by rising `score`."""
    (worst,), count = runs[:1].to_dict("records"), int((runs["score"] >= 100).sum())
    lead = f"{solver} reaches the best value in {count:,} of {counted(len(runs), 'run')}"
    if count == len(runs):
        return f"{lead}."
    return f"{lead}; it does worst on {worst['instance']}, with a score of {rounded(worst['score'], '.1f')}."


def of_trend(table: pd.DataFrame, across: str, measures: Sequence[str], split: str | None = None) -> str:
    """Describe the line of a `parameters.trend` that changes most, in the first measure that changes at all."""
    lines = [own for _, own in table.dropna(subset="x").groupby(["group", "series"]) if own["x"].nunique() > 1]
    if not lines:
        return f"These runs have only one value of {across} for each solver, so there is no trend."
    measured = {name: [own for line in lines if len(own := line.dropna(subset=name)) > 1] for name in measures}
    if not any(measured.values()):
        return f"No solver has what is shown for more than one value of {across}, so there is no trend."
    moving = [name for name, own in measured.items() if any(np.ptp(line[name].round(9)) for line in own)]
    if not moving:
        return f"Nothing that is shown changes with {across}."
    measure = moving[0]
    line = max(measured[measure], key=lambda own: np.ptp(own[measure]))
    noun, text = _TREND_WORDS.get(measure, (f"metric {measure.removeprefix(METRIC)}", number_text))
    subject = f"the {noun}" if measure in INSTANCE_MEASURES else f"the {noun} of {line['series'].iloc[0]}"
    where = f" ({split}: {line['group'].iloc[0]})" if split else ""
    whole = table[(table["group"] == line["group"].iloc[0]) & (table["series"] == line["series"].iloc[0])]
    if len(gaps := whole.loc[whole[measure].isna() & (whole["failures"] > 0), "x"]):
        where += f"; at {listed(map(_place, gaps), 3)} a run failed, so there is no mean"
    low, high = line.iloc[[int(line[measure].argmin()), int(line[measure].argmax())]].to_dict("records")
    if not is_numeric(line["x"]):
        ends = f"from {text(low[measure])} for {low['x']} to {text(high[measure])} for {high['x']}"
        return f"Depending on {across}, {subject} ranges {ends}{where}."
    first, last = line.iloc[[0, -1]].to_dict("records")
    ends_shown = [text(first[measure]), text(last[measure])]
    change = f"{subject} goes from {' to '.join(ends_shown)}"
    for word, row in (("highest", high), ("lowest", low)):
        if text(row[measure]) not in ends_shown:
            change += f", is {word} at {_place(row['x'])} with {text(row[measure])}"
    if "median_s" in moving[1:] and measure not in INSTANCE_MEASURES:
        change += f", and its time goes from {duration(first['median_s'])} to {duration(last['median_s'])}"
    elif len(parts := change.rsplit(", is ", 1)) > 1:
        change = ", and is ".join(parts)
    return f"As {across} goes from {_place(first['x'])} to {_place(last['x'])}, {change}{where}."


def of_history(past: History) -> str:
    """Describe the newest step that is marked as worse. The sentence is empty if there is none."""
    table = past.table
    if table.empty or (worse := table[(table[list(MARKS.values())] == -1).any(axis=1)]).empty:
        return ""
    newest = max(worse["version"], key=past.versions.index)
    own, earlier = worse[worse["version"] == newest], worse["version"].nunique() - 1
    more = f", as something did in {counted(earlier, f'earlier {past.by}')}" if earlier else ""
    return f"{listed(own['solver'])} got worse at the {past.by} {newest}{more}."


def of_report(report: Report) -> str:
    own = [finding for finding in report.findings if finding.verdict == report.verdict]
    solvers, aspects = listed(one.solver for one in own), listed(one.aspect for one in own)
    sides = f"under {report.candidate} than under {report.baseline}"
    if report.verdict == "regression":
        return f"{solvers} got worse in {aspects} from {report.baseline} to {report.candidate}."
    if report.verdict == "improvement":
        return f"Nothing is worse {sides}, and {solvers} got better in {aspects}."
    if report.verdict == "unchanged":
        return f"Nothing is worse {sides}, in {counted(report.pairs, 'run')}."
    return f"The runs leave open whether {solvers or 'anything'} is worse {sides}."


def _times(factor: float) -> str:
    return f"{float(rounded(factor, '.2g')):,.12g} times"


def _tenths(count: float) -> str:
    return rounded(count, ",.1f").removesuffix(".0")


def _place(x: float | str) -> str:
    if isinstance(x, str):
        return x
    return np.format_float_positional(x, 6, fractional=False, trim="-") if x % 1 else f"{x:,.0f}"


def _points(margin: float) -> str:
    return f"{rounded(margin, '.1f')} points" if margin >= 0.05 else "under 0.1 points"
