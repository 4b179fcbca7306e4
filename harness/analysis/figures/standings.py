"""What else a leaderboard shows: its Pareto front, mean ranks, new records, and where its solvers disagree."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from harness.analysis.leaderboards import Leaderboard


class RecordTally(NamedTuple):
    """`known` counts the instances with a known value, and `matched` those on which the best solver equals it.

    `new` has a row for each instance on which a checked solution beats it, the largest gain first. A beaten optimum is
    no record, but an alarm of the leaderboard.
    """

    known: int
    matched: int
    new: pd.DataFrame


def is_on_front(costs: ArrayLike, other_costs: ArrayLike) -> NDArray[np.bool_]:
    """Mark the points that no other point beats in one cost without losing in the other. A NaN is never marked."""
    x, y = (np.asarray(own, np.float64).round(9) for own in (costs, other_costs))
    is_dominated = [((x <= one) & (y <= other) & (x + y < one + other)).any() for one, other in zip(x, y, strict=True)]
    return ~np.array(is_dominated, np.bool_) & ~np.isnan(x + y)


def mean_ranks(board: Leaderboard) -> pd.DataFrame:
    """Return each solver's mean place by value and by time. Ties share the better place, and failures come last."""
    cells = board.cells
    costs = {
        "value_rank": -cells.score.round(9),
        "time_rank": np.where(cells.failures > 0, np.inf, cells.seconds.round(9)),
    }
    ranks = {name: 1 + np.array([(cost < row).sum(axis=0).mean() for row in cost]) for name, cost in costs.items()}
    table = pd.DataFrame({"solver": cells.solvers, **ranks})
    return table.assign(on_front=is_on_front(table["value_rank"], table["time_rank"])).sort_values("value_rank")


def records(board: Leaderboard) -> RecordTally:
    instances = board.pool.instances
    known = instances.loc[instances["known"].notna(), ["known", "known_kind", "known_source"]]
    is_known = np.isin(board.runs["instance_number"], known.index, kind="table") & ~board.runs["reported"]
    runs = board.runs.loc[is_known, ["instance_number", "solver", "value"]].join(known, on="instance_number")
    runs["gain"] = (1 if board.pool.maximise else -1) * (runs["value"] - runs["known"])
    gains = runs.groupby("instance_number")["gain"].max()
    is_record = (runs["gain"] > 0) & (runs["gain"] == runs["instance_number"].map(gains))
    holders = runs[is_record & (runs["known_kind"] != "optimum")].drop_duplicates(["instance_number", "solver"])
    holders = holders.sort_values("solver").astype({"solver": "str"})
    new = holders.groupby("instance_number").agg(
        {**dict.fromkeys(["value", "known", "gain", "known_source"], "first"), "solver": "; ".join}
    )
    new = new.join(instances["instance"]).sort_values("gain", ascending=False, kind="stable")
    return RecordTally(len(gains), int((gains == 0).sum()), new)


def best_values(board: Leaderboard) -> NDArray[np.bool_]:
    """Mark the cells with their instance's best value. A better imported value does not unmark the checked ones."""
    merits = (1 if board.pool.maximise else -1) * board.cells.value.round(9)
    reported = board.table.set_index("solver")["reported"][board.cells.solvers].to_numpy()
    return merits >= np.nan_to_num(merits[~reported | reported.all()], nan=-np.inf).max(axis=0)


def most_telling_instance(board: Leaderboard) -> int:
    """Return the number of the instance on which the valid solutions differ most."""
    scores = np.where(board.cells.failures == board.cells.runs, 100, board.cells.score)
    return int(board.instance_numbers[np.ptp(scores, axis=0).argmax()])


def most_telling_pair(board: Leaderboard) -> list[str]:
    """Return the leader, and the best solver that differs from it on some instance, if there is one."""
    first, *others = board.table["solver"]
    scores = dict(zip(board.cells.solvers, board.cells.score.round(9), strict=True))
    return [first, *[*(one for one in others if (scores[one] != scores[first]).any()), *others][:1]]


def by_disagreement(board: Leaderboard) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """Sort the columns of the board's cells by their gap in score, widest first. Return the order and the gaps."""
    gaps = np.ptp(board.cells.score, axis=0).round(9)
    order = np.argsort(-gaps, kind="stable")
    return order, gaps[order]
