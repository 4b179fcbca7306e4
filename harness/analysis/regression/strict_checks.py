"""What is judged run by run, without statistics: one run that is worse makes a regression."""

import re
from collections.abc import Callable, Iterator

import pandas as pd

from harness.analysis.regression.evidence import Verdict
from harness.analysis.regression.findings import Aspect, Finding, Pair, cases_of
from harness.names import counted

_NEVER_STARTED = re.compile(r"exit status 12[67]\b|cannot start|.*\b(ModuleNotFound|Import)Error", re.DOTALL)


def unsolved_finding(pairs: pd.DataFrame) -> Finding | None:
    """Report a solver that solved nothing on either side, for which "no change" would be true but useless."""
    pairs = pairs[~pairs["is_missing"]]
    if pairs.empty or (pairs["status_old"] == "ok").any() or (pairs["status_new"] == "ok").any():
        return None
    is_broken = pairs["status_new"].isin(["crash", "invalid"])
    shown = (pairs[is_broken] if is_broken.any() else pairs).iloc[:1]
    first, cases = shown.to_dict("records")[0], cases_of(shown, lambda pair: pair["status_new"])
    failure = first["status_new"] + _reason(first)
    summary = f"no valid solution on either side in {counted(len(pairs), 'run')}; the first failure is {failure}"
    verdict: Verdict = "could not judge" if is_broken.any() else "inconclusive"
    return Finding(first["problem"], first["solver"], "runs", verdict, summary, cases)


def broken_baseline_finding(pairs: pd.DataFrame) -> Finding | None:
    """Report a solver that always crashed in the baseline, since anything would pass against that."""
    pairs = pairs[~pairs["is_missing"]]
    if pairs.empty or not (pairs["status_old"] == "crash").all():
        return None
    first = pairs.iloc[:1].to_dict("records")[0]
    message = first["message_old"] if isinstance(first["message_old"], str) else ""
    summary = f"the baseline crashed in every run, so no value is compared{': ' if message else ''}{message}"
    if first["took_turns"] and _NEVER_STARTED.match(message):
        advice = "if the revision has to be built, give --build-both COMMAND"
        return Finding(first["problem"], first["solver"], "values", "could not judge", f"{summary}; {advice}")
    return Finding(first["problem"], first["solver"], "values", "inconclusive", summary)


def strict_findings(pairs: pd.DataFrame, repeatable: pd.Series) -> Iterator[Finding]:
    """Judge one solver's pairs. Wrong answers, crashes and missing runs count even where nothing else is repeatable."""
    old, new, is_there = pairs["status_old"], pairs["status_new"], ~pairs["is_missing"]
    # An older baseline file has no bounds, and neither it nor an older store knows of every ending.
    may_have_been_refuted = pairs["lacks_bound_old"].eq(True) & (old == "ok") & ~pairs["is_best_old"].eq(True)
    is_refuted = pairs["refuted_new"] & ~pairs["refuted_old"]
    is_abnormal, was_unknown = pairs["abnormal_new"] == 1, (old == "ok") & pairs["abnormal_old"].isna()
    is_unsure = is_there & ((is_refuted & may_have_been_refuted) | (is_abnormal & was_unknown))

    is_killed = ~pairs["exit_status_new"].between(0, 128)
    is_wrong = ((new == "invalid") & (old != "invalid")) | (is_refuted & ~may_have_been_refuted)
    has_failed = (old == "ok") & (new != "ok") & (repeatable | (new != "timeout"))
    has_failed |= old.isin(["timeout", "skipped", "memout"]) & ((new == "crash") | (is_abnormal & is_killed))
    # From an exit status that is only the program's custom, as 10 is with SAT solvers, to a crash.
    said = pairs["message_old"].astype("str").str.extract(r"^exit status (\d+)")[0].astype(float)
    now_dies = pairs["exit_status_old"].fillna(said).between(1, 128) & is_killed
    ends_worse = is_abnormal & ((pairs["abnormal_old"] == 0) | now_dies) & (old == "ok")
    broken = ~is_there | is_wrong | has_failed | ends_worse
    is_mended = (new == "ok") & ((repeatable & (old != "ok")) | ((pairs["abnormal_old"] == 1) & ~is_abnormal))
    yield _finding(pairs, "runs", broken, is_there & is_mended, _what_changed)
    if len(unsure := pairs[is_unsure & ~broken]):
        summary = f"the baseline does not record whether {counted(len(unsure), 'run')} had the same fault"
        summary += "; measuring it again with this version of widthbench would settle it"
        problem, solver = pairs["problem"].iloc[0], pairs["solver"].iloc[0]
        yield Finding(problem, solver, "runs", "inconclusive", summary, cases_of(unsure, _what_changed))

    solved = is_there & repeatable & (old == "ok") & (new == "ok")
    if solved.any():
        yield _finding(pairs[solved], "values", pairs["gain"] < 0, pairs["gain"] > 0, change_of_value)
        lost, won = pairs["optimal_old"] & ~pairs["optimal_new"], pairs["optimal_new"] & ~pairs["optimal_old"]
        if (pairs["optimal_old"] | pairs["optimal_new"])[solved].any():
            yield _finding(pairs[solved], "proofs", lost, won, change_of_proof)


def change_of_value(pair: Pair) -> str:
    def outcome(side: str) -> str:
        return f"{pair[f'value_{side}']:.0f}" if pair[f"status_{side}"] == "ok" else str(pair[f"status_{side}"])

    return f"from {outcome('old')} to {outcome('new')}"


def change_of_proof(pair: Pair) -> str:
    return "now proved optimal" if pair["optimal_new"] else "no longer proved optimal"


def _what_changed(pair: Pair) -> str:
    if pair["is_missing"]:
        return "missing from the candidate"
    if pair["refuted_new"] and not pair["refuted_old"]:
        return "its bound is refuted"
    if pair["status_old"] == pair["status_new"]:
        return f"ends abnormally{_reason(pair)}" if pair["abnormal_new"] else "no longer ends abnormally"
    return f"from {pair['status_old']} to {pair['status_new']}{_reason(pair)}"


def _reason(pair: Pair) -> str:
    return f": {pair['message_new']}" if isinstance(pair["message_new"], str) else ""


def _finding(
    pairs: pd.DataFrame, aspect: Aspect, is_worse: pd.Series, is_better: pd.Series, describe: Callable[[Pair], str]
) -> Finding:
    worse, better = pairs[is_worse[pairs.index]], pairs[is_better[pairs.index]]
    problem, solver, runs = pairs["problem"].iloc[0], pairs["solver"].iloc[0], counted(len(pairs), "run")
    if worse.empty and better.empty:
        return Finding(problem, solver, aspect, "unchanged", f"no change in {runs}")
    summary = f"{len(worse)} worse and {len(better)} better of {runs}"
    if len(worse):
        return Finding(problem, solver, aspect, "regression", summary, cases_of(worse, describe), is_strict=True)
    return Finding(problem, solver, aspect, "improvement", summary, cases_of(better, describe), is_strict=True)
