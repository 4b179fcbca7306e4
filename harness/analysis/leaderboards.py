"""Ranks the solvers of a pool."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from harness.analysis import caveats
from harness.analysis.comparable import Pool, seeds_text
from harness.analysis.regression.disturbance import is_disturbed
from harness.analysis.resampling import FEWEST_INSTANCES
from harness.analysis.scores import Cells, RankBy, cells_of, summarise
from harness.names import counted, duration, listed


@dataclass(frozen=True)
class Leaderboard:
    """`runs` are the runs behind the table. If `at_s` is set, they are as they stood after that many seconds.

    `notes` say what was left out and what casts doubt on the figures, and `remedies` are the commands that repeat
    disturbed runs. `faults` are the runs that failed or made a false claim, whether they are ranked or left out.
    """

    pool: Pool
    table: pd.DataFrame
    runs: pd.DataFrame
    faults: pd.DataFrame
    cells: Cells
    notes: list[str]
    alarms: list[str]
    remedies: list[str]
    rank_by: RankBy = "score"
    at_s: float | None = None

    @property
    def problem(self) -> str:
        return self.pool.problem

    @property
    def instance_numbers(self) -> NDArray[np.intp]:
        """Each column of the cells is about the instance with this number."""
        return self.runs["instance_number"].to_numpy()[self.cells.first_runs]

    @property
    def instances(self) -> pd.DataFrame:
        """This table has a row for each column of the cells."""
        return self.pool.instances.loc[self.instance_numbers]

    @property
    def is_disturbed(self) -> bool:
        return bool(is_disturbed(self.runs).any())

    @property
    def legend(self) -> list[str]:
        tiers = "A solver does not differ significantly from the first one in its tier."
        if len(self.cells.first_runs) < FEWEST_INSTANCES:
            tiers = f"Intervals and tiers need at least {FEWEST_INSTANCES} instances."
        par2 = "PAR-2 is the mean time to a proof, where a run without one counts as twice the limit."
        return ([tiers] if self.table["tier"].duplicated().any() else []) + ([par2] if self.rank_by == "par2" else [])

    @property
    def scope(self) -> str:
        names, seeds = self.runs["suite"].unique(), self.runs.loc[~self.runs["reported"], "seed"].unique()
        suites = "suites" if len(names) > 1 else "suite"
        parts = [
            f"{counted(len(self.cells.first_runs), 'instance')} of the {suites} {listed(names)}",
            *(f"only {words}" for words in self.pool.only),
            self.pool.limits,
            *([seeds_text(seeds).removeprefix("the ")] if len(seeds) else []),
            f"label {listed(self.runs['label'])}",
            *([] if self.at_s is None else [f"after {duration(self.at_s)}, by the solvers' own account"]),
        ]
        return "; ".join(parts)

    @property
    def title(self) -> str:
        return f"{self.problem}: {self.scope}"


def leaderboard(pool: Pool, solvers: Collection[str] | None = None) -> Leaderboard:
    """Rank these solvers, or all of the pool's, on the instances and seeds that they share."""
    runs, notes, faults = pool.comparable(solvers)
    cells, (doubts, remedies) = cells_of(runs), caveats.of_disturbances(pool.store, runs)
    notes += [*caveats.of_faults(faults, runs), *caveats.of_values(pool, runs), *caveats.of_times(runs), *doubts]
    alarms = caveats.alarms(pool, faults)
    return Leaderboard(pool, _table(runs, cells, "score"), runs, faults, cells, notes, alarms, remedies)


def largest(pools: Sequence[Pool], solvers: Collection[str] | None = None) -> Pool:
    """Return the pool with the most runs, which a view shows unless it is asked for other limits."""
    return max(pools, key=lambda pool: pool.size(solvers))


def reranked(board: Leaderboard, rank_by: RankBy, at_s: float | None = None) -> Leaderboard:
    """Rank the same runs by another measure, or as they stood after `at_s` seconds."""
    if (rank_by, at_s) == (board.rank_by, None):
        return board
    runs = board.runs if at_s is None else board.pool.as_they_stood(board.runs, at_s)
    cells = board.cells if at_s is None else cells_of(runs)
    notes = board.notes + (caveats.of_par2(runs) if rank_by == "par2" else [])
    table = _table(runs, cells, rank_by)
    return replace(board, table=table, runs=runs, cells=cells, notes=notes, rank_by=rank_by, at_s=at_s)


def _table(runs: pd.DataFrame, cells: Cells, rank_by: RankBy) -> pd.DataFrame:
    table, solvers, labels = summarise(cells, rank_by), runs["solver"].cat, runs["label"].cat
    codes, size = solvers.categories.get_indexer(pd.Index(table["solver"])), len(solvers.categories)
    flags = {name: runs[name] for name in ("abnormal", "reported", "is_program")}
    flags["skipped"] = runs["status"] == "skipped"
    for name, is_such in flags.items():
        table[name] = np.bincount(solvers.codes[is_such], minlength=size)[codes]
    is_used = np.zeros((size, len(labels.categories)), np.bool_)
    is_used[solvers.codes, labels.codes] = True
    table["label"] = [", ".join(labels.categories[row]) for row in is_used[codes]]
    return table.astype({"reported": bool, "is_program": bool})
