"""What a reader must know before trusting the figures from some runs, in sentences."""

from collections.abc import Hashable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from harness.analysis.commands import run_commands
from harness.analysis.comparable import Pool
from harness.analysis.regression.disturbance import is_disturbed
from harness.names import counted, listed, percent

_MOST_REMEDIES = 3


def of_faults(faults: pd.DataFrame, runs: pd.DataFrame) -> Iterator[str]:
    """Describe the crashes, skips and abnormal endings, also those outside the `runs` that are compared."""
    faults = faults.sort_values(["instance_number", "seed"])
    for solver, crashes in faults[faults["status"] == "crash"].groupby("solver"):
        which = "One of them says" if len(crashes) > 1 else "It says"
        yield f"{solver!s} crashed in {counted(len(crashes), 'run')}. {which}: {_gist(crashes['message'].iloc[0])}"
    for solver, skips in faults[faults["status"] == "skipped"].groupby("solver"):
        cause = _gist(skips["message"].iloc[0])
        yield f"{solver!s} did not attempt {counted(len(skips), 'run')}, for example because {cause}."
    for solver, own in faults[faults["abnormal"]].groupby("solver"):
        ended = f"{solver!s} gave a valid solution and then ended abnormally in {counted(len(own), 'run')}"
        yield f"{ended}: see `exit_status` and `message` in `results`."
    noted = faults[faults["status"].isin(["crash", "skipped"]) | faults["abnormal"]]
    if outside := int((~noted["run_id"].isin(runs["run_id"])).sum()):
        yield f"The figures leave out {outside:,} of those runs, for the reasons above."


def of_values(pool: Pool, runs: pd.DataFrame) -> Iterator[str]:
    """Warn where scores say little, and where an imported result contradicts a checked one."""
    flat = runs.loc[(runs["best"] == 0) & (runs["value"] > 0), "instance_number"].unique()
    if len(flat) and not pool.maximise:
        yield (
            f"On {counted(len(flat), 'instance')} the best value is 0, so every other value scores 0, as a failure "
            "does. `leaderboard --per-instance` has the values."
        )
    if not runs["reported"].any():
        return
    imported, instances = runs[runs["reported"]], pool.instances
    proved = [
        *runs.loc[runs["optimal"] & ~runs["reported"], "instance_number"].unique(),
        *instances["known_optimum"].dropna().index,
    ]
    contradictions = {
        "gives a better value than the optimum that is proved or known": (imported["score"] > 100)
        & imported["instance_number"].isin(proved),
        "claims an optimum, but a better value is checked or known": imported["bound"].notna() & ~imported["optimal"],
    }
    for what, is_such in contradictions.items():
        for solver, own in imported[is_such].groupby("solver"):
            yield f"On {listed(own['instance'])}, {solver!s} {what}."


def of_times(runs: pd.DataFrame) -> Iterator[str]:
    for solver, own in runs.loc[runs["reported"], ["solver", "message"]].groupby("solver"):
        yield f"{solver!s} is not checked, and its times are from elsewhere: {listed(own['message'], 2)}."
    if len(machines := set(runs["machine"].unique()) - {""}) > 1:
        yield f"The times come from different machines: {listed(machines)}."
    if runs["failed"].any():
        yield "A failed run scores 0, and counts as if it had taken the whole time limit."
    yield from of_starting(runs)


def of_starting(runs: pd.DataFrame) -> Iterator[str]:
    is_timed = runs["is_program"] & (runs["seconds"] < runs["limit_s"])
    if is_timed.any() and not (runs["is_program"] | runs["reported"]).all():
        programs = listed(runs.loc[runs["is_program"], "solver"])
        yield f"The times of {programs} include starting the program and reading the instance, and the others' do not."


def of_par2(runs: pd.DataFrame) -> list[str]:
    own = runs.loc[runs["reported"], ["solver", "limit_s", "time_limit_s"]]
    has_limit, notes = np.isfinite(own["limit_s"]), []
    if (longest := own.loc[has_limit, "limit_s"].max()) > own["time_limit_s"].max():
        notes.append(
            f"The PAR-2 of {listed(own.loc[has_limit, 'solver'])} is for a limit of {longest:g} s, so it cannot be "
            "set beside that of a checked solver. Rank by proofs for that."
        )
    if len(unknown := own.loc[~has_limit & np.isinf(runs.loc[own.index, "par2_s"]), "solver"]):
        notes.append(f"The PAR-2 of {listed(unknown)} is unknown: import the table with the column time_limit_s.")
    return notes


def of_disturbances(store: Path, runs: pd.DataFrame) -> tuple[list[str], list[str]]:
    """Return a note if some runs waited long for a processor, and the commands that repeat just those."""
    if (held_up := runs[is_disturbed(runs)]).empty:
        return [], []
    worst, by_clock = min((held_up["queued_s"] / held_up["solve_s"]).max(), 1), (~held_up["repeatable"]).sum()
    note = (
        f"The machine was busy: {counted(len(held_up), 'run')} of {listed(held_up['solver'])} waited for a processor, "
        f"for up to {percent(worst)} of the time. That may have changed their times"
        f"{f', and for {by_clock:,} that depend on the clock, their values and proofs' if by_clock else ''}."
    )
    commands = [
        command
        for label, own in held_up.groupby("label")
        for command in run_commands(store, own, f"--label={label!s}", "--retry=disturbed")
    ]
    if len(commands) > _MOST_REMEDIES:
        note += f" It takes {len(commands):,} commands to repeat them, of which the first are given."
    return [note], commands[:_MOST_REMEDIES]


def alarms(pool: Pool, faults: pd.DataFrame) -> list[str]:
    """List the wrong answers and false claims, ranked or not, and the known optima that cannot be right."""
    found = [
        f"INVALID: {run['solver']} on {run['instance']} (seed {run['seed']}): {run['message']}"
        for run in faults[faults["status"] == "invalid"].to_dict("records")
    ]
    instances = pool.instances
    for run in faults[faults["refuted"]].join(instances["best_checked"], on="instance_number").to_dict("records"):
        claim = f"claimed that nothing beats {run['bound']:.0f}, but {_evidence(run)}"
        found.append(f"REFUTED: {run['solver']} on {run['instance']} (seed {run['seed']}) {claim}")
    is_beaten = instances["known_optimum"].notna() & (instances["known_optimum"] != instances["best"])
    for one in instances[is_beaten].to_dict("records"):
        claim = f"is given as {one['known_optimum']:.0f}, but {_evidence(one)}"
        found.append(f"REFUTED: the known optimum of {one['instance']} {claim}")
    return sorted(found)


def _evidence(run: Mapping[Hashable, Any]) -> str:
    return f"{run['best']:.0f} is {'attained' if run['best'] == run['best_checked'] else 'given as known'}"


def _gist(message: object) -> str:
    """Return the message's start and its last line, which is where a traceback has the cause."""
    first, *rest = str(message).strip().splitlines() or [""]
    return f"{first.partition(': ')[0]}: {rest[-1]}" if rest else first
