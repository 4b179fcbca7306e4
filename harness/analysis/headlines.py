"""The one plain sentence with which a page, the terminal and the report each give their answer."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from harness.analysis.duels import Duel
from harness.analysis.features import is_numeric, number_text
from harness.analysis.leaderboards import Leaderboard
from harness.analysis.metrics import METRIC
from harness.analysis.parameters import INSTANCE_MEASURES
from harness.analysis.portfolios import VirtualBest
from harness.analysis.regression.findings import Report
from harness.analysis.resampling import ALPHA
from harness.names import counted, duration, listed

_NEAR_SHARE, _MUCH_FASTER = 0.1, 3
_Row = Mapping[Hashable, Any]
_TREND_WORDS: dict[str, tuple[str, Callable[[float], str]]] = {
    "score": ("score", "{:.1f}".format),
    "value": ("mean value", number_text),
    "value_share": ("value per vertex", "{:.1%}".format),
    "median_s": ("time", duration),
    "optimal_share": ("share of proofs", "{:.0%}".format),
    "improved_share": ("share of wins", "{:.0%}".format),
    "equal_share": ("share of ties", "{:.0%}".format),
    "peak_mb": ("memory", "{:,.1f} MB".format),
    "width": ("mean width", number_text),
    "bags": ("mean number of bags", number_text),
}


def of_problems(problems: Sequence[tuple[str, str, int, int]]) -> str:
    """From each one's name, leader, instances, and instances that are proved."""
    ((leader, count),) = Counter(one[1] for one in problems).most_common(1)
    instances, proved = sum(one[2] for one in problems), sum(one[3] for one in problems)
    where = (
        problems[0][0]
        if len(problems) == 1
        else f"{count} of {len(problems)} problems"
        if count < len(problems)
        else f"all {count} problems"
    )
    lead = f"{leader} leads on {where}" if count > 1 or len(problems) == 1 else "Each problem has a leader of its own"
    return f"{lead}; {proved:,} of {counted(instances, 'instance')} {'is' if proved == 1 else 'are'} proved optimal."


def of_board(board: Leaderboard) -> str:
    first, *others = board.table.to_dict("records")
    if first["failures"] == first["runs"] and not first["score"]:
        return "No solver has a valid solution here."
    name, count, proved = first["solver"], first["instances"], first["optimal_share"] * first["instances"]
    proofs = f"proves {('all' if count > 1 else 'it') if proved == count else number_text(round(proved, 1))}"
    if board.rank_by == "score":
        record = f"{first['times_best']:,} of {count:,}{f' and {proofs}' * bool(proved)}"
        if not others:
            return f"{name} is the only solver here. It matches the best value on record on {record}."
        lead = f"{name} is best on {record}"
        if not first["times_best"]:
            lead = f"{name} leads with a score of {first['score']:.1f} on {counted(count, 'instance')}"
        return f"{lead}; {_rival(first, others)}."
    if not proved:
        return "No solver proves any of these instances optimal."
    lead = f"{name} proves {number_text(round(proved, 1))} of {count:,}"
    if board.rank_by == "par2":
        behind = f"; {others[0]['solver']} follows with {duration(others[0]['par2_s'])}" if others else ""
        return f"{lead}, with a PAR-2 time of {duration(first['par2_s'])}{behind}."
    return (
        f"{lead}; {others[0]['solver']} proves {number_text(round(others[0]['optimal_share'] * count, 1))}."
        if others
        else f"{lead}."
    )


def _rival(first: _Row, others: Sequence[_Row]) -> str:
    """The quickest that comes near, if it is much quicker, and else the runner-up."""
    near = [
        row
        for row in others
        if row["score"] >= (1 - _NEAR_SHARE) * first["score"] and row["median_s"] > 0 and not row["reported"]
    ]
    quickest = min(near, key=lambda row: row["median_s"], default=None)
    if quickest and not first["reported"] and (factor := first["median_s"] / quickest["median_s"]) >= _MUCH_FASTER:
        gap = math.ceil(round(100 * (1 - quickest["score"] / first["score"]), 6))
        return (
            f"{quickest['solver']} is {_times(factor)} faster and {f'scores within {gap}% of it' if gap else 'as good'}"
        )
    second = others[0]
    if (margin := round(first["score"] - second["score"], 9)) > 0:
        return f"{second['solver']} follows {_points(margin)} behind"
    if second["optimal_share"] < first["optimal_share"]:
        return f"{second['solver']} scores the same, with fewer proofs"
    return f"{second['solver']} scores the same{', but takes longer' * (second['rank'] > first['rank'])}"


def of_virtual_best(board: Leaderboard, best: VirtualBest) -> str:
    (first,) = board.table[~board.table["reported"]][:1].to_dict("records")
    whole = f"The best solver for each instance would score {best.score:.1f} and prove {best.optimal_share:.0%}"
    if (gain := round(best.score - first["score"], 9)) > 0:
        return f"{whole}, which is {_points(gain)} more than {first['solver']} alone."
    return f"{whole}: no other solver adds to the score of {first['solver']}."


def of_duel(duel: Duel) -> str:
    count, ratio = counted(len(duel.instances), "instance"), duel.time_ratio.value
    (ahead, wins), (behind, losses) = sorted(
        ((duel.first, duel.wins), (duel.second, duel.losses)), key=lambda one: -one[1]
    )
    if not wins:
        lead = f"{ahead} and {behind} score the same on {'all ' * (duel.ties > 1)}{count}"
    else:
        chance = ", which chance may explain" * (duel.p >= ALPHA)
        lead = f"{ahead} beats {behind} on {wins:,} of {count} and loses on {losses or 'none'}{chance}"
    if not ratio > 0 or 1 / 1.5 < ratio < 1.5:
        return f"{lead}."
    return f"{lead}; {duel.first if ratio < 1 else duel.second} is {_times(max(ratio, 1 / ratio))} faster."


def of_instance(runs: pd.DataFrame) -> str:
    """Of the runs on one instance, the best first."""
    if (solved := runs[(runs["status"] == "ok") & ~runs["reported"]]).empty:
        return "No solver has a valid solution of this instance."
    (first,), (last,) = solved[:1].to_dict("records"), solved[-1:].to_dict("records")
    reaching, count = solved.loc[solved["value"] == first["value"], "solver"].nunique(), runs["solver"].nunique()
    deed = "proves the optimum" if first["optimal"] else "finds the best value"
    lead = f"{first['solver']} {deed}, {first['value']:,.0f}"
    if last["value"] == first["value"]:
        return f"{lead}{f'; {reaching:,} of {count:,} solvers reach it' * (count > 1)}."
    return (
        f"{lead}; {reaching:,} of {count:,} solvers reach it, and {last['solver']} is worst with {last['value']:,.0f}."
    )


def of_runs(solver: str, runs: pd.DataFrame) -> str:
    """Of one solver's runs with their `score`, the lowest first."""
    (worst,), count = runs[:1].to_dict("records"), int((runs["score"] >= 100).sum())
    lead = f"{solver} reaches the best value in {count:,} of {counted(len(runs), 'run')}"
    return (
        f"{lead}."
        if count == len(runs)
        else f"{lead}; it does worst on {worst['instance']}, with a score of {worst['score']:.1f}."
    )


def of_trend(table: pd.DataFrame, across: str, measures: Sequence[str], split: str | None = None) -> str:
    """Of the line of `parameters.trend` along which the first of the measures that changes at all changes most."""
    lines = [own for _, own in table.dropna(subset="x").groupby(["group", "series"]) if len(own) > 1]
    if not lines:
        return f"These runs have only one value of {across} for each solver."
    measured = {name: [own for line in lines if len(own := line.dropna(subset=name)) > 1] for name in measures}
    moving = [name for name, own in measured.items() if any(np.ptp(line[name]) for line in own)]
    if not moving:
        return f"Nothing that is shown changes with {across}."
    measure = moving[0]
    line = max(measured[measure], key=lambda own: np.ptp(own[measure]))
    noun, text = _TREND_WORDS.get(measure, (f"metric {measure.removeprefix(METRIC)}", number_text))
    subject = f"the {noun}" if measure in INSTANCE_MEASURES else f"the {noun} of {line['series'].iloc[0]}"
    where = f" ({split}: {line['group'].iloc[0]})" if split else ""
    if not is_numeric(line["x"]):
        low, high = line.sort_values(measure, kind="stable").iloc[[0, -1]].to_dict("records")
        ends = f"from {text(low[measure])} for {low['x']} to {text(high[measure])} for {high['x']}"
        return f"Depending on {across}, {subject} ranges {ends}{where}."
    first, last = line.iloc[[0, -1]].to_dict("records")
    change = f"{subject} goes from {text(first[measure])} to {text(last[measure])}"
    if text(first[measure]) == text(last[measure]):
        change = f"{subject} varies between {text(line[measure].min())} and {text(line[measure].max())}"
    if "median_s" in moving[1:] and measure not in INSTANCE_MEASURES:
        change += f", and its time goes from {duration(first['median_s'])} to {duration(last['median_s'])}"
    return f"As {across} goes from {number_text(first['x'])} to {number_text(last['x'])}, {change}{where}."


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
    return f"{float(f'{factor:.2g}'):,g} times"


def _points(margin: float) -> str:
    return f"{margin:.1f} points" if margin >= 0.05 else "under 0.1 points"
