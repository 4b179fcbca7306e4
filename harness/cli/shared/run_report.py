"""What `run` prints: its leaderboards and counts, or for a dry run what is left to do."""

import math
from pathlib import Path
from typing import Any

import pandas as pd

from harness.analysis.comparable import Pool, pools
from harness.analysis.leaderboards import Leaderboard, leaderboard
from harness.analysis.run_records import show_command
from harness.cli.shared.options import DEFAULT_STORE
from harness.display.text.leaderboards import print_boards
from harness.display.text.terminal import complain
from harness.errors import printable
from harness.names import counted
from harness.running.coordinator.batch import Summary
from harness.running.coordinator.plan import Plan, worst_case_s
from harness.store import queries
from harness.suites.suite import Suite


def print_results(
    summary: Summary, plan: Plan, suites: list[Suite], labels: list[str], db: Path, only: list[str] | None
) -> None:
    boards = _boards(db, suites, labels, only)
    print_boards(boards)
    for board in boards if only else ():
        _print_each(board.pool)
    statuses = ", ".join(f"{count:,} {status}" for status, count in summary.statuses.most_common())
    done = counted(summary.statuses.total(), "new run") + (f" ({statuses})" if statuses else "")
    resumed = f", {summary.already_stored:,} stored already" if summary.already_stored else ""
    print(printable(f"{done}{resumed}, under the label{'s' * (len(labels) > 1)} {', '.join(labels)} in {db}"))
    if failed := _first_failure(boards, plan):
        print(printable(f"To see what went wrong: {show_command(failed, None if db == DEFAULT_STORE else db)}"))


def print_forecast(plan: Plan, db: Path, jobs: int) -> None:
    for message in dict.fromkeys(plan.unreadable):
        complain(message)
    runs = plan.to_do(queries.stored_runs(db, plan.labels))
    print(f"{counted(len(plan.runs), 'run')}: {len(runs):,} to do, {len(plan.runs) - len(runs):,} stored already")
    hours, seconds = divmod(math.ceil(worst_case_s(runs, jobs)), 3600)
    duration = f"{hours:,} h {seconds // 60} min" if hours else f"{seconds // 60} min {seconds % 60} s"
    print(f"At worst {duration} with {counted(jobs, 'job')}, besides compiling, loading and checking")


def _boards(db: Path, suites: list[Suite], labels: list[str], only: list[str] | None) -> list[Leaderboard]:
    found = pools(db, suite=[suite.name for suite in suites], label=labels)
    found = [pool for pool in found if pool.problem in {suite.problem for suite in suites}]
    if only:
        numbers = (pool.instances.index[pool.instances["instance"].isin(only)] for pool in found)
        found = [pool.narrowed(own, "those named") for pool, own in zip(found, numbers, strict=True)]
    return [leaderboard(pool) for pool in found if pool.solvers]


def _first_failure(boards: list[Leaderboard], plan: Plan) -> dict[Any, Any] | None:
    """Look only at the plan's runs, since the label may also hold the failures of earlier commands."""
    asked = {(one.identity.solver, one.source.name) for one in plan.runs.values()}
    failures = (board.faults[board.faults["status"].isin(["invalid", "crash"])] for board in boards)
    runs = (run for own in failures for run in own.to_dict("records"))
    return next((run for run in runs if (run["solver"], run["instance"]) in asked), None)


def _print_each(pool: Pool) -> None:
    runs = pd.concat(map(pool.runs_on, pool.instances.index))
    for one in runs[runs["current"]].sort_values(["instance", "solver", "seed"]).to_dict("records"):
        outcome = (
            f"{one['value']:.0f}{', proved optimal' * one['optimal']}" if one["status"] == "ok" else one["message"]
        )
        print(printable(f"{one['solver']} on {one['instance']}, seed {one['seed']}: {one['status']}: {outcome}"))
